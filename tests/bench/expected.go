package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/bench/peers"
	"dopusk/tests/internal/reference"
)

// The reference takes seconds for one listing of a million cards.
const checkedOfEachKind, checkedListings, maxDraws = 50, 2, 50_000

// A verdict is an answer with its cause.
type verdict string

const (
	allowed     verdict = "allowed"
	byDenial    verdict = "refused by a denial"
	byClearance verdict = "refused by clearance"
	otherwise   verdict = "refused otherwise"
)

var verdicts = []verdict{allowed, byDenial, byClearance, otherwise}

// expected is the reference's answers to a sample of the questions.
type expected struct {
	decisions []expectedDecision
	listings  []expectedListing
}

type expectedDecision struct {
	peers.Question
	verdict verdict
}

type expectedListing struct {
	user         string
	designations []string
}

// expect draws until it has enough of each verdict, because an even sample would hold almost no denial.
func expect(e *reference.Enterprise, d *deck) (x expected, err error) {
	evaluator, today := reference.NewEvaluator(e), e.Date(time.Now())
	found := map[verdict]int{}
	for draws := 0; len(x.decisions) < checkedOfEachKind*len(verdicts); draws++ {
		if draws == maxDraws {
			return x, fmt.Errorf("%d questions hold too few of some verdict: %v", draws, found)
		}
		questions, err := d.questions(1)
		if err != nil {
			return x, err
		}
		q := questions[0]
		v := verdictOf(e, evaluator, q, today)
		if found[v]++; found[v] <= checkedOfEachKind {
			x.decisions = append(x.decisions, expectedDecision{q, v})
		}
	}
	for _, user := range partlyDenied(*e, today) {
		x.listings = append(x.listings, expectedListing{user, evaluator.Listing(user, reference.ActionCard, reference.Filter{}, today)})
	}
	if len(x.listings) < checkedListings {
		return x, errors.New("too few users have a listing that a denial cuts into")
	}
	return x, nil
}

// partlyDenied finds users from whom a denial takes some cards, and leaves more than a page. It goes by a sample of the cards.
func partlyDenied(e reference.Enterprise, today string) (users []string) {
	e.Cards = e.Cards[:min(len(e.Cards), 5000)]
	lenient := e
	lenient.Rules = slices.DeleteFunc(slices.Clone(e.Rules), func(r reference.Rule) bool { return r.Deny != "" })
	with, without := reference.NewEvaluator(&e), reference.NewEvaluator(&lenient)
	for _, u := range e.Users {
		seen := func(by *reference.Evaluator) int {
			return len(by.Listing(u.Login, reference.ActionCard, reference.Filter{}, today))
		}
		if n := seen(with); n > peers.PageSize && n < seen(without) {
			if users = append(users, u.Login); len(users) == checkedListings {
				break
			}
		}
	}
	return users
}

// verdictOf names a denial or clearance only where nothing else is in the way.
func verdictOf(e *reference.Enterprise, evaluator *reference.Evaluator, q peers.Question, today string) verdict {
	grants, denials := evaluator.Covering(q.User, q.Action, q.Card.Designation, today)
	if grants == nil {
		return otherwise
	}
	user := e.Users[slices.IndexFunc(e.Users, func(u reference.User) bool { return u.Login == q.User })]
	cleared := slices.Index(e.Labels, q.Card.Label) <= slices.Index(e.Labels, user.Clearance)
	switch {
	case evaluator.Allowed(q.User, q.Action, q.Card.Designation, today):
		return allowed
	case denials == nil:
		return byClearance
	case cleared:
		return byDenial
	}
	return otherwise
}

func (x expected) String() string {
	listed := 0
	for _, l := range x.listings {
		listed += len(l.designations)
	}
	return fmt.Sprintf("Checked against the reference: %d decisions (%d each %s, %s, %s and %s) and %d whole listings (%d cards)",
		len(x.decisions), checkedOfEachKind, allowed, byDenial, byClearance, otherwise, len(x.listings), listed)
}

func (x expected) check(deciders ...peers.Decider) error {
	for _, d := range deciders {
		for _, want := range x.decisions {
			allow, err := d.Decide(want.Question)
			if err != nil {
				return fmt.Errorf("%s: %w", d.Name, err)
			}
			if allow != (want.verdict == allowed) {
				return fmt.Errorf("may %s %s %s? %s says %t, but by the reference it is %s", want.User, want.Action, want.Card.Designation, d.Name, allow, want.verdict)
			}
		}
	}
	return nil
}

func (b *bench) checkOurs(ctx context.Context) error {
	if err := b.anyArchive(ctx); err != nil {
		return err
	}
	for _, want := range b.expected.listings {
		got, total, err := listAll(ctx, b.archive, want.user)
		if err != nil {
			return err
		}
		if total != len(want.designations) || !slices.Equal(got, want.designations) {
			return fmt.Errorf("the listings of %s differ: dopusk gives %d cards and a total of %d, and the reference %d cards",
				want.user, len(got), total, len(want.designations))
		}
	}
	return b.expected.check(b.unlogged(ctx), b.logged(ctx))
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
