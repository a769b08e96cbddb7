// Package impact tells who would gain and lose access by a change of cards, before it is made.
package impact

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/server/archive/internal/core"
)

// A Report has those whose access changes, in groups that fare alike. The widest gain comes first.
type Report struct {
	Groups []Group
}

// A Group is people who gain and lose the same numbers of cards.
type Group struct {
	Users []string // logins, in order
	Counts
}

// Counts are of cards, for each action of [access.Ladder].
type Counts struct{ Gains, Loses [len(access.Ladder)]int }

// A Tally collects changes of cards. Cards that no row can tell apart are counted together, so its size follows the
// variety of the cards and not their number.
type Tally struct {
	model  *access.Model
	scopes map[string]*access.Scopes // by login
	named  map[string]bool           // the designations that a row names

	kinds   []access.Document // one card of each kind
	numbers map[kind]uint32
	moves   map[move]int // how many cards make each
}

type kind struct {
	designation, products, typ, section, class, label string
	status                                            access.Status
}

// A move is from one kind of card to another. A new card comes from noCard.
type move struct{ from, to uint32 }

const noCard = ^uint32(0)

// NewTally asks the policy about every user, at that moment and with no context.
func NewTally(ctx context.Context, v *core.View, caller core.Caller, now time.Time) (*Tally, error) {
	t := &Tally{model: v.Model, scopes: map[string]*access.Scopes{}, named: map[string]bool{}, numbers: map[kind]uint32{}, moves: map[move]int{}}
	for login := range v.Model.Users {
		reach, err := v.ScopesOf(ctx, caller, policies.Question{User: login, Time: now.In(v.Model.Location)})
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		t.scopes[login] = reach.Scopes
		for _, row := range reach.Rows {
			for _, designation := range row.What.Document {
				t.named[designation] = true
			}
		}
	}
	return t, nil
}

// Add notes one card's change, as people gave the card. Before is nil for a new card. A nil tally does nothing.
func (t *Tally) Add(before, after *access.Document) {
	if t == nil {
		return
	}
	m := move{noCard, t.numberOf(after)}
	if before != nil {
		m.from = t.numberOf(before)
	}
	if m.from != m.to {
		t.moves[m]++
	}
}

func (t *Tally) numberOf(given *access.Document) uint32 {
	d := t.model.Classify(*given)
	k := kind{"", strings.Join(d.Products, "\x00"), d.Type, d.Section, d.Class, d.Label, d.Status.OrActive()}
	if t.named[d.Designation] {
		k.designation = d.Designation
	}
	n, known := t.numbers[k]
	if !known {
		n = uint32(len(t.kinds))
		t.numbers[k], t.kinds = n, append(t.kinds, d)
	}
	return n
}

// Report applies each user's rows to the changes. A nil tally gives nil.
func (t *Tally) Report(ctx context.Context) (*Report, error) {
	if t == nil {
		return nil, nil
	}
	covered, alike := map[*access.Row]*roaring.Bitmap{}, map[Counts][]string{}
	for login, scopes := range t.scopes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var counts Counts
		for i, action := range access.Ladder {
			scope := scopes.Of(action)
			allowed := roaring.AndNot(t.coveredBy(scope.Grants, covered), t.coveredBy(scope.Denials, covered))
			counts.Gains[i], counts.Loses[i] = t.count(allowed)
		}
		if counts != (Counts{}) {
			alike[counts] = append(alike[counts], login)
		}
	}
	report := new(Report)
	for counts, users := range alike {
		slices.Sort(users)
		report.Groups = append(report.Groups, Group{users, counts})
	}
	slices.SortFunc(report.Groups, func(a, b Group) int {
		return cmp.Or(slices.Max(b.Gains[:])-slices.Max(a.Gains[:]), slices.Max(b.Loses[:])-slices.Max(a.Loses[:]), cmp.Compare(a.Users[0], b.Users[0]))
	})
	return report, nil
}

// coveredBy remembers each row's kinds, because users share most rows.
func (t *Tally) coveredBy(rows []*access.Row, known map[*access.Row]*roaring.Bitmap) *roaring.Bitmap {
	all := roaring.New()
	for _, row := range rows {
		if known[row] == nil {
			known[row] = roaring.New()
			for n := range t.kinds {
				if row.Covers(&t.kinds[n]) {
					known[row].AddInt(n)
				}
			}
		}
		all.Or(known[row])
	}
	return all
}

func (t *Tally) count(allowed *roaring.Bitmap) (gains, loses int) {
	if allowed.IsEmpty() {
		return 0, 0
	}
	for m, cards := range t.moves {
		switch before, after := allowed.Contains(m.from), allowed.Contains(m.to); {
		case after && !before:
			gains += cards
		case before && !after:
			loses += cards
		}
	}
	return gains, loses
}

// ForReviewer is [NewTally] if the policy lets the reader review the rules, and gives nil for anyone else.
func ForReviewer(ctx context.Context, r *core.Reader, now time.Time) (*Tally, error) {
	if standing, err := r.Standing(ctx, r.User); err != nil || !standing.Reviewer {
		return nil, err
	}
	return NewTally(ctx, r.View, r.Caller, now)
}
