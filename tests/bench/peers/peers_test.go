package peers

import (
	"math/rand/v2"
	"testing"

	"dopusk/data/access"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/workload"
)

// The benchmark's own sample is too small to be sure of meeting a head, a lapsed rule or a disabled user.
func TestEnginesAgreeWithTheReference(t *testing.T) {
	const today = "2026-06-01"
	e := workload.Enterprise(workload.Small, 1)
	for i, rule := range e.Rules {
		e.Rules[i].IncludeHeads = rule.Allow != "" && rule.Who.Group != nil && i%2 == 0
	}
	rules, evaluator := Translate(e, today), reference.NewEvaluator(e)
	casbin, err := Casbin(rules)
	if err != nil {
		t.Fatal(err)
	}
	cedar, sliced, err := Cedar(rules)
	if err != nil {
		t.Fatal(err)
	}
	dice := rand.New(rand.NewPCG(1, 1))
	for i := range 20 * len(e.Users) {
		c := e.Cards[dice.IntN(len(e.Cards))]
		is := e.Classify(c)
		q := Question{e.Users[i%len(e.Users)].Login, reference.Ladder[dice.IntN(3)], access.Document{
			Designation: c.Designation, Products: c.Products, Type: is.Type, Section: is.Section, Class: is.Class, Label: c.Label,
		}}
		want := evaluator.Allowed(q.User, q.Action, c.Designation, today)
		for _, d := range []Decider{casbin, cedar, sliced} {
			if got, err := d.Decide(q); got != want || err != nil {
				t.Fatalf("%s answers %+v with %t, %v; want %t", d.Name, q, got, err, want)
			}
		}
	}
}
