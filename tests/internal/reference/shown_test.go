package reference

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestShownCard(t *testing.T) {
	got, _ := evaluator(Rule{Allow: ActionView}).Card("petrov", program, today)
	want := ShownCard{
		Designation: program, Products: ids{"lens"}, Label: "internal", Can: ids{"card", "view"},
		Type: "espd:34", Section: "programs", Class: "software", Status: "active",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestShownProductsAreSortedAndDistinct(t *testing.T) {
	for designation, want := range map[string]ids{program: {"lens", "seeker"}, board: {"board"}, assembly: {"psu"}} {
		got, _ := evaluator().Card("root", designation, today)
		same(t, want, got.Products)
	}
}

func TestHiddenAndMissingCardsAreNotShown(t *testing.T) {
	for _, designation := range (ids{foreign, "DWG-0"}) {
		if got, ok := evaluator().Card("keeper", designation, today); ok {
			t.Errorf("shown: %+v", got)
		}
	}
}
