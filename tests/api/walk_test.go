package api

import (
	"slices"
	"strings"
	"testing"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// everyTenth gives the cards whose numbers end in the digit, so those of two digits interleave.
func everyTenth(digit int) (designations []string, rows string) {
	for n := digit; n < 1000; n += 10 {
		designations = append(designations, numbered(n))
		rows += numbered(n) + ",nn,open\n"
	}
	return designations, rows
}

// expectWholeWalk calls between after each page but the last.
func expectWholeWalk(t *testing.T, client site.Client, staying []string, between func()) {
	t.Helper()
	var seen []string
	for cursor := ""; ; between() {
		p := list(t, client, "limit=23&cursor="+cursor)
		if p.Total%len(staying) != 0 {
			t.Fatalf("a total of %d counts a part of an import", p.Total)
		}
		for _, designation := range p.designations() {
			if len(seen) > 0 && designation <= seen[len(seen)-1] {
				t.Fatalf("%s comes after %s", designation, seen[len(seen)-1])
			}
			seen = append(seen, designation)
		}
		if p.NextCursor == nil {
			break
		}
		cursor = *p.NextCursor
	}
	for _, designation := range staying {
		if _, found := slices.BinarySearch(seen, designation); !found {
			t.Fatalf("the walk skipped %s", designation)
		}
	}
}

func TestWalkKeepsItsPlaceAcrossImports(t *testing.T) {
	staying, rows := everyTenth(0)
	s := serve(t, plantViewsNN, rows)
	digit := 0
	expectWholeWalk(t, s.User("petrov"), staying, func() {
		if digit < 9 {
			digit++
			_, rows := everyTenth(digit)
			s.Fill([]byte(columns + rows))
		}
	})
	if digit != 9 {
		t.Errorf("the walk ended after %d imports, want 9", digit)
	}
}

func TestWalkIsWholeWhileImportsRun(t *testing.T) {
	staying, rows := everyTenth(0)
	s := serve(t, plantViewsNN, rows)
	petrov := s.User("petrov")

	done := make(chan struct{})
	defer func() { <-done }()
	go func() {
		defer close(done)
		for digit := 1; digit <= 9; digit++ {
			_, rows := everyTenth(digit)
			if report, err := s.Import(t.Context(), strings.NewReader(columns+rows), archive.ImportOptions{}, nil); err != nil || report.New != 100 {
				t.Errorf("import: %+v %v", report, err)
			}
		}
	}()
	for running := true; running; {
		select {
		case <-done:
			running = false
		default:
		}
		expectWholeWalk(t, petrov, staying, func() {})
	}
	if total := list(t, petrov, "").Total; total != 1000 {
		t.Errorf("got %d cards in the end, want 1,000", total)
	}
}
