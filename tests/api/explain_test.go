package api

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/site"
)

func whoPath(action, designation string) string {
	return "/v1/who?" + url.Values{"action": {action}, "document": {designation}}.Encode()
}

func explainPath(user, action, designation string) string {
	return "/v1/explain?" + url.Values{"user": {user}, "action": {action}, "document": {designation}}.Encode()
}

func TestWhoAndExplainAreForAdminsAlone(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	who, explain := whoPath("view", drawing), explainPath("petrov", "view", drawing)
	for _, client := range []site.Client{s.App(), s.User("smirnova"), s.User("petrov")} {
		for _, path := range []string{who, explain, explainPath("orlova", "view", drawing), "/v1/who", "/v1/explain", who + "&limit=0", explain + "&x=%"} {
			expectProblem(t, client, get(path), http.StatusForbidden, "only an admin or an auditor may")
		}
	}
	orlova := s.User("orlova")
	expectServed(t, orlova, get(who), get(explain))
	for _, path := range []string{who, explain} {
		expectProblem(t, orlova, get(path+"&context=%7B%7D"), http.StatusForbidden, "`context`")
	}
}

func TestWhoAndExplainNameWhatIsWrongWithARequest(t *testing.T) {
	orlova, who := serve(t, plantViewsNN, oneCard).User("orlova"), whoPath("view", drawing)
	for path, phrase := range map[string]string{
		whoPath("print", drawing):                          "unknown action",
		whoPath("view", ""):                                "the designation is missing",
		who + "&limit=0":                                   "`limit`",
		who + "&limit=1001":                                "`limit`",
		who + "&limit=many":                                "`limit`",
		who + "&cursor=petrov":                             "`cursor`",
		who + "&user=petrov":                               `unknown parameter "user"`,
		who + "&action=copy":                               "given twice",
		explainPath("", "view", drawing):                   "`user` is missing",
		explainPath("petrov", "", "X"):                     "unknown action",
		explainPath("petrov", "view", "X") + "&label=open": `unknown parameter "label"`,
	} {
		expectProblem(t, orlova, get(path), http.StatusBadRequest, phrase)
	}
}

func TestNobodyHasAccessToAnUnknownDocument(t *testing.T) {
	got := serve(t, plantViewsNN, oneCard).User("orlova").Get(whoPath("view", numbered(1)))
	if !strings.HasPrefix(got.Body, `{"users":[],"total":0,"next_cursor":null,`) {
		t.Errorf("got %d %s", got.Status, got.Body)
	}
}

type explained struct {
	Allow      bool
	Causes     []struct{ Kind string }
	NearMisses shortlist `json:"near_misses"`
	ForOthers  shortlist `json:"for_others"`
}

type shortlist struct {
	Rules []struct{ Rule string }
	Total int
}

func TestExplainGivesEachCauseOfARefusal(t *testing.T) {
	rules := plantViewsNN + "  - {id: not-ivanov, who: {user: ivanov}, what: everything, deny: view}\n"
	orlova := serve(t, rules, oneCard+numbered(1)+",stand,secret\n").User("orlova")
	for path, want := range map[string][]string{
		explainPath("PETROV", "view", "абвг.468332.001сб"): nil,
		explainPath("smirnova", "register", numbered(2)):   nil,
		explainPath("orlova", "view", numbered(2)):         {"unregistered"},
		explainPath("nobody", "view", drawing):             {"unknown_user"},
		explainPath("petrov", "copy", drawing):             {"no_grant"},
		explainPath("petrov", "edit", drawing):             {"role"},
		explainPath("smirnova", "relabel", drawing):        {"role"},
		explainPath("smirnova", "edit", numbered(1)):       {"clearance"},
		explainPath("ivanov", "view", numbered(1)):         {"clearance", "denial", "no_grant"},
	} {
		got := site.Decode[explained](t, orlova.Get(path))
		var kinds []string
		for _, cause := range got.Causes {
			kinds = append(kinds, cause.Kind)
		}
		if got.Allow != (want == nil) || !slices.Equal(kinds, want) {
			t.Errorf("%s: got %t for %q, want the causes %q", path, got.Allow, kinds, want)
		}
	}
}

func TestExplainCapsItsMissesAndPutsTheNearestFirst(t *testing.T) {
	var rules string
	for n := range 7 {
		rules += fmt.Sprintf("  - {id: far-%d, who: everyone, what: everything, allow: card, until: 2001-01-01}\n", n)
		rules += fmt.Sprintf("  - {id: other-%d, who: {user: ivanov}, what: everything, allow: copy}\n", n)
	}
	got := site.Decode[explained](t, serve(t, rules+plantViewsNN, oneCard).User("orlova").Get(explainPath("petrov", "copy", drawing)))
	const want = "{[{plant-nn} {far-0} {far-1} {far-2} {far-3}] 8} {[{other-0} {other-1} {other-2} {other-3} {other-4}] 7}"
	if got := fmt.Sprint(got.NearMisses, got.ForOthers); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
