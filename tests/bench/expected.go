package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/reference"
)

// The reference takes seconds for one listing of a million cards.
const checkedDecisions, checkedListings = 3000, 2

// expected is the reference's answers to a sample of the questions.
type expected struct {
	decisions []expectedDecision
	listings  []expectedListing
}

type expectedDecision struct {
	archive.Question
	allow bool
}

type expectedListing struct {
	user         string
	designations []string
}

func expect(e *reference.Enterprise, questions []archive.Question) (x expected) {
	evaluator, today := reference.NewEvaluator(e), e.Date(time.Now())
	for _, q := range questions[:checkedDecisions] {
		allow := evaluator.Allowed(q.User, string(q.Action), q.Document.Designation, today)
		x.decisions = append(x.decisions, expectedDecision{q, allow})
		if allow && len(x.listings) < checkedListings { // an empty listing would prove little
			x.listings = append(x.listings, expectedListing{q.User, evaluator.Listing(q.User, reference.ActionCard, reference.Filter{}, today)})
		}
	}
	return x
}

func (x expected) String() string {
	allowed, listed := 0, 0
	for _, d := range x.decisions {
		if d.allow {
			allowed++
		}
	}
	for _, l := range x.listings {
		listed += len(l.designations)
	}
	return fmt.Sprintf("Checked against the reference: %d decisions (%d allowed) and %d whole listings (%d cards)",
		len(x.decisions), allowed, len(x.listings), listed)
}

func (x expected) checkDecisions(decide decider) error {
	for _, want := range x.decisions {
		allow, err := decide(want.Question)
		if err != nil {
			return err
		}
		if allow != want.allow {
			return fmt.Errorf("may %s %s %s? dopusk says %t, and the reference %t", want.User, want.Action, want.Document.Designation, allow, want.allow)
		}
	}
	return nil
}

func (x expected) checkListings(ctx context.Context, a *archive.Archive) error {
	for _, want := range x.listings {
		got, total, err := listAll(ctx, a, want.user)
		if err != nil {
			return err
		}
		if total != len(want.designations) || !slices.Equal(got, want.designations) {
			return fmt.Errorf("the listings of %s differ: dopusk gives %d cards and a total of %d, and the reference %d cards",
				want.user, len(got), total, len(want.designations))
		}
	}
	return nil
}

func listAll(ctx context.Context, a *archive.Archive, user string) (designations []string, total int, err error) {
	for q := (archive.Query{Subject: archive.Subject{User: user}, Limit: 1000}); ; {
		page, err := a.List(ctx, app, q)
		for _, card := range page.Cards {
			designations = append(designations, card.Designation)
		}
		if err != nil || page.NextCursor == nil {
			return designations, page.Total, err
		}
		q.Cursor = *page.NextCursor
	}
}
