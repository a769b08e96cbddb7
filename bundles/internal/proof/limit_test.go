package proof

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// tangle has grants that cover every card until the last of many days, but only by the cell that is searched last.
// Each day, class and type has a rule of its own, so that the search can skip none.
func tangle(t *testing.T) (all []string) {
	const last = ", until: 2026-12-31"
	m := sideOf(t, plant, "").Model
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(m.Names("section"))), func(id string) bool { return id == "parts" })
	all = []string{"what: {section: parts}, allow: card" + last, "what: {section: [" + strings.Join(others, ", ") + "]}, allow: card" + last}
	for _, kind := range []string{"type", "class"} {
		for _, id := range slices.Sorted(maps.Keys(m.Names(kind))) {
			all = append(all, fmt.Sprintf("what: {%s: %q, section: parts}, allow: card", kind, id))
		}
	}
	for n := range 200 {
		all = append(all, "what: {section: parts}, allow: card, until: "+dateOf(dayOf("2026-06-01", 0)+n))
	}
	return all
}

func TestASearchThatTakesTooLongIsNotProven(t *testing.T) {
	want := message.New("proof.TooHard").Error()
	tangled := sideOf(t, rules(tangle(t)...), "")
	changes, err := Compare(t.Context(), tangled, sideOf(t, rules(append(tangle(t), "what: everything, allow: card")...), ""), today, nil)
	if err != nil || len(changes) != 1 || changes[0].Gains.NotProven == nil || changes[0].Gains.NotProven.Error() != want {
		t.Errorf("the comparison gives %+v, %v", changes, err)
	}
	claim := Claim{Users: []string{"ann"}, What: access.What{Label: []string{"open"}}, Action: access.Card, Always: true}
	breaches, err := Check(t.Context(), tangled, []Claim{claim}, today, nil)
	if err != nil || len(breaches[0]) != 1 || breaches[0][0].NotProven == nil || breaches[0][0].NotProven.Error() != want {
		t.Errorf("the claim gives %+v, %v", breaches, err)
	}
}
