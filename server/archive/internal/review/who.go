package review

import (
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/server/archive/internal/core"
)

// A Roster is everyone who may do one action with one document, in order of login.
type Roster struct {
	Examined
	Holders  []Holder `json:"holders"`
	Revision string   `json:"revision"`

	LacksContext bool `json:"lacks_context"` // as in an [Explanation]
	Past         bool `json:"past,omitzero"` // likewise
}

// A Holder is a user with the ids of the grants that let them in.
type Holder struct {
	Person
	Grants []string `json:"grants"`
}

// Who finds everyone who may do the action with the document.
func (e *Examiner) Who(ctx context.Context, in Inquiry) (Roster, error) {
	q, err := in.question("", e.now, e.view.Model.Location)
	if err != nil {
		return Roster{}, err
	}
	examined, err := e.examine(in)
	if err == nil {
		err = e.record("who", "", in)
	}
	if err != nil {
		return Roster{}, err
	}
	roster := Roster{Examined: examined, Revision: e.view.ID, LacksContext: e.view.Policy.LacksContext(q), Past: isPast(q, e.now)}
	if examined.Document != nil {
		roster.Holders, err = findHolders(ctx, e.view, e.caller, q, in.Action, examined.Document)
	}
	return roster, err
}

// worthAsking only says where to look, and who may answer for whom. Site policy may give a grant to anyone,
// and may tell any two users apart.
func worthAsking(v *core.View, action access.Action, d *access.Document, now time.Time) (alike [][]string) {
	date := now.Format(time.DateOnly)
	switch {
	case v.Policy.OffersGrants() && slices.Contains(access.Ladder[:], action):
		return slices.Collect(slices.Chunk(slices.Sorted(maps.Keys(v.Model.Users)), 1))
	case v.Policy.OffersRows():
		return slices.Collect(slices.Chunk(v.Model.Audience(action, d, date), 1))
	}
	return v.Model.Alike(v.Model.Audience(action, d, date), d, date)
}

// findHolders fails if the policy fails for anyone who is asked, because a list with a gap would pass for a whole one.
func findHolders(ctx context.Context, v *core.View, asker core.Caller, q policies.Question, action access.Action, d *access.Document) ([]Holder, error) {
	turn, err := v.Queues.Listing.Take(ctx, asker)
	if err != nil {
		return nil, err
	}
	defer turn.End()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	alike := worthAsking(v, action, d, q.Time)
	found := make([][]Holder, len(alike))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			q := q
			for i := taken.Add(1) - 1; i < int64(len(alike)) && ctx.Err() == nil; i = taken.Add(1) - 1 {
				q.User = alike[i][0]
				if scopes, err := v.ScopesOf(ctx, asker, q); err != nil {
					stop(fmt.Errorf("for %s: %w", q.User, err))
				} else if grants, denials := scopes.Over(d).Rules(action); grants != nil && denials == nil {
					for _, login := range alike[i] {
						found[i] = append(found[i], Holder{personOf(v.Model.Users[login]), grants})
					}
				}
			}
		})
	}
	workers.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	holders := append([]Holder{}, slices.Concat(found...)...)
	slices.SortFunc(holders, func(a, b Holder) int { return strings.Compare(a.Login, b.Login) })
	return holders, nil
}
