package policies_test

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"dopusk/policies"
)

func context(t *testing.T, text string) (c policies.Context) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &c); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestKeyDiffersOnlyByWhatThePolicyReads(t *testing.T) {
	usual := context(t, `{"a": ["x,y"], "b": 1}`)
	changes := map[string]policies.Question{
		"case": {User: "READER", Time: lastDay, Context: usual},
		"user": {User: "admin", Time: lastDay, Context: usual},
		"hour": {User: "reader", Time: lastDay.Add(time.Hour), Context: usual},
		"day":  {User: "reader", Time: lastDay.AddDate(0, 0, 1), Context: usual},
		"year": {User: "reader", Time: lastDay.AddDate(1, 0, 0), Context: usual},
		"a":    {User: "reader", Time: lastDay, Context: context(t, `{"a": ["x", "y"], "b": 1}`)},
		"b":    {User: "reader", Time: lastDay, Context: context(t, `{"a": ["x,y"]}`)},
	}
	for rego, also := range map[string][]string{
		``:                        nil,
		`x := input.time.weekday`: nil,
		`x := input.time.hour`:    {"hour"},
		`x := input.time`:         {"hour"},
		`x := input.context.a[0]`: {"a"},
		`x := data.access.users[input.context.b]`: {"b"},
		`x := [y | y := input.context[_]]`:        {"a", "b"},
		"import input.context as c\nx := c.b":     {"b"},
		`x := object.get(input.context, "a", 0)`:  {"a", "b"},
		"x if {\nall := input\nall.context.a\n}":  {"hour", "a", "b"},
		`x := 1 if false else := input.context.a`: {"a"},
		`f(_) := json.marshal(input)`:             {"hour", "a", "b"},
	} {
		policy := compile(t, site(rego))
		for name, q := range changes {
			want := slices.Contains(append(also, "user", "day", "year"), name)
			if differs := policy.Key(q) != policy.Key(policies.Question{User: "reader", Time: lastDay, Context: usual}); differs != want {
				t.Errorf("under %q, the key differs by %s: %v", rego, name, differs)
			}
		}
	}
}
