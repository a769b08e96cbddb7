package policies

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/internal/cache"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/internal/message"
)

const ownRowBytes = 16 << 20

// A rowPool lets scopes share their rows, so that ten thousand scopes fit in a few megabytes,
// and the cards of a row are found once for all who have it.
type rowPool struct {
	byRule sync.Map                            // an id in the access map to its *mapRow
	own    cache.Cache[string, access.Bearing] // the rows of roles, clearance and site policy, by their text
}

type mapRow struct {
	access.Bearing
	trail Trail
}

func newRowPool() *rowPool {
	return &rowPool{own: cache.New(ownRowBytes, func(text string, row access.Bearing) int { return len(text) + row.Size() })}
}

func (p *rowPool) inherit(old *rowPool, holds func(Trail) bool) {
	for id, row := range old.byRule.Range {
		if holds(row.(*mapRow).trail) {
			p.byRule.Store(id, row)
		}
	}
	for text, row := range old.own.All() {
		p.own.Set(text, row)
	}
}

// Scopes works out what the user may reach with each action.
func (p *Policy) Scopes(ctx context.Context, q Question) (*access.Scopes, error) {
	scopes, _, err := p.TraceScopes(ctx, q)
	return scopes, err
}

// TraceScopes is [Policy.Scopes] for an answer that is to be kept: see [Policy.Succeed].
func (p *Policy) TraceScopes(ctx context.Context, q Question) (*access.Scopes, Trail, error) {
	input, err := q.input()
	if err != nil {
		return nil, nil, err
	}
	reach, trail, err := p.trace(ctx, p.reach, input)
	if err != nil {
		return nil, nil, err
	}
	return p.scopesOf(ctx, reach, trail)
}

// scopesOf reads an answer of data.archive.reach, and adds to its trail.
func (p *Policy) scopesOf(ctx context.Context, reach *ast.Term, trail Trail) (*access.Scopes, Trail, error) {
	faults, err := listOf(member(reach, "faults"), text)
	if err != nil {
		return nil, nil, err
	} else if len(faults) > 0 {
		return nil, nil, errors.New(faults[0])
	}
	shared, err1 := listOf(member(reach, "rules"), func(id *ast.Term) (access.Bearing, error) {
		row, err := p.mapRow(ctx, id)
		if err != nil {
			return access.Bearing{}, err
		}
		trail = append(trail, row.trail...)
		return row.Bearing, nil
	})
	own, err2 := listOf(member(reach, "rows"), p.rows.ownRow)
	hidden, err3 := listOf(member(reach, "hidden_products"), text)
	if err := errors.Join(err1, err2, err3); err != nil {
		return nil, nil, err
	}
	slices.Sort(hidden)
	return access.NewScopes(shared, own, hidden), trail.compact(), nil
}

// MapRows works out the row of each rule in the access map, so that no user's first question need.
// It stops at a failure, which that question will meet too.
func (p *Policy) MapRows(ctx context.Context) iter.Seq[*access.Row] {
	return func(yield func(*access.Row) bool) {
		for id := range p.model.Rules {
			if row, err := p.mapRow(ctx, ast.StringTerm(id)); err != nil || !yield(row.Row) {
				return
			}
		}
	}
}

func (p *Policy) mapRow(ctx context.Context, id *ast.Term) (*mapRow, error) {
	if known, ok := p.rows.byRule.Load(id.Value); ok {
		return known.(*mapRow), nil
	}
	term, trail, err := p.trace(ctx, p.row, id.Value)
	if err != nil {
		return nil, err
	}
	row, err := bearing(term)
	if err != nil {
		return nil, err
	}
	first, _ := p.rows.byRule.LoadOrStore(id.Value, &mapRow{row, trail.compact()})
	return first.(*mapRow), nil
}

func (p *rowPool) ownRow(term *ast.Term) (access.Bearing, error) {
	key := term.String()
	if known, ok := p.own.GetIfPresent(key); ok {
		return known, nil
	}
	row, err := bearing(term)
	if err != nil {
		return row, err
	}
	for _, typed := range row.What.Document { // it would match no card, and so a denial would be skipped
		if normal := classify.Parse(typed).Normal; normal != typed {
			return row, message.New("policy.NotNormal", row.Rule, typed, normal)
		}
	}
	row, _ = p.own.SetIfAbsent(key, row)
	return row, nil
}

func bearing(term *ast.Term) (b access.Bearing, err error) {
	id, err := text(member(term, "rule"))
	if err != nil {
		return b, err
	}
	cells, err1 := what(member(term, "what"))
	effect, err2 := text(member(term, "effect"))
	actions, err3 := listOf(member(term, "actions"), text)
	if err := errors.Join(err1, err2, err3); err != nil {
		return b, fmt.Errorf("rule %q: %w", id, err)
	}
	b = access.Bearing{Row: &access.Row{Rule: id, What: cells}, Denies: effect != "allow"}
	for _, action := range actions {
		b.Actions |= access.Action(action).Bit()
	}
	return b, nil
}
