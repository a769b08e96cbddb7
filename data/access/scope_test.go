package access_test

import (
	"encoding/json"
	"testing"

	"dopusk/data/access"
)

func TestAllows(t *testing.T) {
	document := access.Document{Designation: "D", Products: []string{"nn", "psu"}, Type: "T", Section: "S", Class: "C", Label: "L"}
	for scope, want := range map[string]bool{
		`{}`:                         false,
		`{"grants": [{"what": {}}]}`: true,

		`{"grants": [{"what": {"document": ["D"], "product": ["psu"], "type": ["T"], "section": ["S"], "class": ["C"], "label": ["L"]}}]}`: true,

		`{"grants": [{"what": {"document": ["x"]}}]}`:                            false,
		`{"grants": [{"what": {"product": ["x"]}}]}`:                             false,
		`{"grants": [{"what": {"type": ["x"]}}]}`:                                false,
		`{"grants": [{"what": {"section": ["x"]}}]}`:                             false,
		`{"grants": [{"what": {"class": ["x"]}}]}`:                               false,
		`{"grants": [{"what": {"label": ["x"]}}]}`:                               false,
		`{"grants": [{"what": {"type": []}}]}`:                                   false,
		`{"grants": [{"what": {"type": ["x", "T"]}}]}`:                           true,
		`{"grants": [{"what": {"type": ["T"], "label": ["x"]}}]}`:                false,
		`{"grants": [{"what": {"type": ["x"]}}, {"what": {"label": ["L"]}}]}`:    true,
		`{"grants": [{"what": {}}], "denials": [{"what": {"product": ["nn"]}}]}`: false,
		`{"grants": [{"what": {}}], "denials": [{"what": {"product": ["x"]}}]}`:  true,
		`{"denials": [{"what": {"product": ["x"]}}]}`:                            false,
	} {
		var s access.Scope
		if err := json.Unmarshal([]byte(scope), &s); err != nil {
			t.Fatal(err)
		}
		if got := s.Allows(&document); got != want {
			t.Errorf("%s: got %v", scope, got)
		}
	}
}

// An empty cell matches nothing, and one that is left out matches everything.
func TestJSONKeepsAnEmptyCell(t *testing.T) {
	got, err := json.Marshal(access.What{Product: []string{}})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, `{"product":[]}`, string(got))
}

func TestHides(t *testing.T) {
	s := access.Scopes{HiddenProducts: []string{"a", "c"}}
	equal(t, []bool{true, false, true}, []bool{s.Hides("a"), s.Hides("b"), s.Hides("c")})
}
