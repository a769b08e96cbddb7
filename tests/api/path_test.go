package api

import (
	"net/http"
	"strings"
	"testing"

	"dopusk/tests/internal/site"
)

func TestDesignationInThePathIsUnescapedExactlyOnce(t *testing.T) {
	// Unescaped twice or not at all, some of these would turn into others.
	designations := []string{drawing, "A/B", "A%2FB", "A%252FB", "A/B%2FC", "A/B/C", "SPEC/77 REV C 100%", "A+B", "A B", "A?B#C", "A/../B"}
	petrov := serve(t, plantViewsNN, strings.Join(designations, ",nn,open\n")+",nn,open\n").User("petrov")
	for _, designation := range designations {
		if got := site.Decode[card](t, petrov.Get(cardPath(designation))).Designation; got != designation {
			t.Errorf("%s: got the card %q, want %q", cardPath(designation), got, designation)
		}
	}
	expectProblem(t, petrov, get(cardPath("A/C")), http.StatusNotFound, "no such card")
}

func TestDesignationInThePathMayBeTypedLoosely(t *testing.T) {
	petrov := serve(t, plantViewsNN, oneCard).User("petrov")
	for _, typed := range []string{"абвг.468332.001 сб", "АБВГ.468332.001СБ", "AБBГ.468332.001 CБ"} { // the last has a Latin A, B and C
		if got := site.Decode[card](t, petrov.Get(cardPath(typed))).Designation; got != drawing {
			t.Errorf("%s: got the card %q, want %q", typed, got, drawing)
		}
	}
}
