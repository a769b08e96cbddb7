package agreement

import (
	"fmt"
	"slices"
	"testing"

	"dopusk/tests/internal/reference"
)

// A question comes with the reference's answer.
type question struct {
	user, action string
	card         reference.Card
	allow        bool
}

func (q question) String() string {
	return fmt.Sprintf("may %s %s %q", q.user, q.action, q.card.Designation)
}

func (q question) expect(t *testing.T, allow bool) {
	t.Helper()
	if allow != q.allow {
		t.Fatalf("%v: got %t, the reference says %t", q, allow, q.allow)
	}
}

// questions gives every question about the cards.
func (w *world) questions(ev *reference.Evaluator, cards []reference.Card) []question {
	var all []question
	for _, user := range w.logins() {
		for _, action := range reference.Actions {
			for _, card := range cards {
				all = append(all, question{user, action, card, ev.Allowed(user, action, card.Designation, w.date)})
			}
		}
	}
	return all
}

// sample is for routes that are too slow for every question. It takes up to n with each action and
// answer, or nearly all would be refusals.
func (w *world) sample(t *testing.T, all []question, n int) []question {
	t.Helper()
	type kind struct {
		action string
		allow  bool
	}
	var picked []question
	taken := map[kind]int{}
	for _, i := range w.dice().Perm(len(all)) {
		q := all[i]
		k, quota := kind{q.action, q.allow}, n
		if !slices.Contains(reference.Ladder, q.action) { // the role alone decides most of these
			quota = max(1, n/4)
		}
		if taken[k] < quota {
			taken[k]++
			picked = append(picked, q)
		}
	}
	if len(taken) != 2*len(reference.Actions) {
		t.Fatalf("some action is always allowed or always refused: %v", taken)
	}
	return picked
}
