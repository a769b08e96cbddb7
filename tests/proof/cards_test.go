package proof

import (
	"fmt"
	"iter"
	"slices"
	"testing"
	"time"

	"dopusk/bundles"
	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/tests/internal/reference"
)

// designated has each code that matters on each item that products can hold, and on others under each prefix.
func designated() (all []reference.Card) {
	items := slices.Concat(owned, []reference.Item{reference.ESPD("АБВГ", 8), reference.Foreign("ЧЕРТЕЖ 6")})
	for _, digits := range []string{"436234", "430000", "711111", "721111", "301111"} {
		items = append(items, reference.ESKD("ДЕЖЗ", digits, 2))
	}
	for _, item := range items {
		for _, d := range map[reference.System][]reference.Document{
			reference.SystemESKD:    {{}, {Code: "Д"}, {Code: "Д", Part: "11"}, {Execution: "01", Code: "Д", Part: "11"}, {Code: "ЯЯ"}},
			reference.SystemESPD:    {{}, {Code: "34"}, {Execution: "02", Code: "34"}},
			reference.SystemUnknown: {{}},
		}[item.System] {
			all = append(all, item.Card(d))
		}
	}
	return all
}

// corrections have every id that a rule can name, one that none can, and no correction.
func corrections() (all []reference.Classification) {
	for _, typ := range append([]string{"", "СБ"}, types...) {
		for _, section := range append([]string{"", "programs"}, sections...) {
			for _, class := range append([]string{"", "repair"}, classes...) {
				all = append(all, reference.Classification{Type: typ, Section: section, Class: class})
			}
		}
	}
	return all
}

// everyCard gives the cards that either side can have, but only one of those that look alike to both.
func everyCard(a, b *reference.Enterprise) iter.Seq[reference.Card] {
	var kinds []reference.Card
	seen := map[string]bool{}
	for _, c := range designated() {
		kind := ""
		for _, e := range []*reference.Enterprise{a, b} {
			kind += fmt.Sprint(slices.ContainsFunc(e.Rules, func(r reference.Rule) bool { return slices.Contains(r.What.Document, c.Designation) }))
		}
		if kind != "falsefalse" {
			kind = c.Designation
		}
		if before, after := holders(a, c), holders(b, c); before != after || kind == c.Designation {
			kind += before + "," + after
		} else if before != "" {
			continue // another item is classified alike, and its cards are given these products below
		}
		for _, c.Corrected = range corrections() {
			// A side that lacks the type can work out no class from it.
			if c.Corrected.Class == "" && (!defines(a, c.Corrected.Type) || !defines(b, c.Corrected.Type)) {
				continue
			}
			if key := fmt.Sprint(kind, a.Classify(c), b.Classify(c), canHave(a, c), canHave(b, c)); !seen[key] {
				seen[key], kinds = true, append(kinds, c)
			}
		}
	}
	return func(yield func(reference.Card) bool) {
		for set := range 1 << len(products) {
			given := slices.DeleteFunc(slices.Clone(products), func(id string) bool { return set>>slices.Index(products, id)&1 == 0 })
			for _, c := range kinds {
				for _, c.Label = range labels {
					for _, c.Status = range reference.Statuses {
						if c.Products = given; (canHave(a, c) || canHave(b, c)) && !yield(c) {
							return
						}
					}
				}
			}
		}
	}
}

func holders(e *reference.Enterprise, c reference.Card) (ids string) {
	for _, p := range e.Products {
		if slices.Contains(p.Items, c.Base) {
			ids += p.ID + " "
		}
	}
	return ids
}

func canHave(e *reference.Enterprise, c reference.Card) bool {
	return defines(e, c.Label) && defines(e, c.Corrected.Type) && defines(e, c.Corrected.Section)
}

// rungs is [reference.Evaluator.Rungs], but a label that the side lacks closes a card to all.
func (s side) rungs(logins, days []string) func(reference.Card) []int {
	of, closed := reference.NewEvaluator(s.Enterprise).Rungs(logins, days), make([]int, len(logins)*len(days))
	return func(c reference.Card) []int {
		if !defines(s.Enterprise, c.Label) {
			return closed
		}
		return of(c)
	}
}

// referenceAllows leaves the designation to the product, since the reference can spell only a few.
func (s side) referenceAllows(login string, action access.Action, w *bundles.Witness) bool {
	d := s.revision.Model.Classify(w.Document)
	return slices.Index(reference.Ladder, string(action)) < s.rungs([]string{login}, []string{w.On})(reference.Card{
		Item: reference.Foreign(classify.Parse(d.Designation).Base), Designation: d.Designation, Products: w.Document.Products,
		Corrected: reference.Classification{Type: d.Type, Section: d.Section, Class: d.Class}, Label: d.Label, Status: string(d.Status),
	})[0]
}

func (s side) policyAllows(t *testing.T, q policies.Question, action access.Action, d access.Document) bool {
	decision, err := s.revision.Policy.Decide(t.Context(), q, action, s.revision.Model.Classify(d))
	must(t, err)
	return decision.Allow
}

func noonOf(t *testing.T, day string) time.Time {
	midnight, err := time.Parse(time.DateOnly, day)
	must(t, err)
	return midnight.Add(12 * time.Hour)
}

// expectAnswer asks the reference and the policy about a witness.
func (s side) expectAnswer(t *testing.T, want bool, login string, action access.Action, w *bundles.Witness) {
	t.Helper()
	byPolicy := s.policyAllows(t, policies.Question{User: login, Time: noonOf(t, w.On)}, action, w.Document)
	if byReference := s.referenceAllows(login, action, w); byReference != want || byPolicy != want {
		t.Errorf("may %s %s %+v? The reference says %t and the policy %t; want %t", login, action, *w, byReference, byPolicy, want)
	}
}

func (s side) expectPossible(t *testing.T, w *bundles.Witness) {
	t.Helper()
	for id := range w.Document.IDs {
		if !s.revision.Model.Defines(id) {
			t.Errorf("%+v cannot be registered: there is no %v", *w, id)
		}
	}
	if w.On < days[0] || w.Document.Label == "" || classify.Parse(w.Document.Designation).Normal != w.Document.Designation {
		t.Errorf("%+v is in the past, or is no card", *w)
	}
}
