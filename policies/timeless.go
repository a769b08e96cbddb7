package policies

import (
	"context"
	"errors"
	"sync"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/storage"

	"dopusk/data/access"
	"dopusk/internal/cells"
)

// A TimelessRow is a row that a user has on some days, or in some contexts.
type TimelessRow struct {
	access.Bearing
	Days cells.Days

	// Condition is empty unless site policy gives the row only at some times or in some contexts.
	// Rows with the same condition come and go together, also under two policies.
	Condition string
	// Vague says that the row's cells or action are worked out from the time or the context. It then stands for any row.
	Vague bool
}

// The site's rows are given from outside, so that those with a condition can be taken one at a time.
// Hidden products decide no access, and are slow to list.
const timelessQuery = `data.archive.reach with data.archive.rules_in_force as data.archive.rules_ever
	with data.site.allow as input.allow with data.site.deny as input.deny with data.archive.hidden_products as set()`

// timeless holds the queries that only proofs need.
type timeless struct {
	once    sync.Once
	err     error
	reach   rego.PreparedEvalQuery
	offered rego.PreparedEvalQuery

	// A partial evaluation writes to the terms that it is given. So these have a compiler of their own and copies of the
	// data, and take turns.
	partial map[string]rego.PreparedPartialQuery // by effect
	turn    sync.Mutex

	digests sync.Map // from a path in data.access to the hash of its value
}

func (p *Policy) prepareTimeless(ctx context.Context) error {
	t := &p.timeless
	t.once.Do(func() {
		ctx := context.WithoutCancel(ctx)
		var errs [4]error
		t.reach, errs[0] = p.query(timelessQuery).PrepareForEval(ctx)
		t.offered, errs[1] = p.query(`{"bound": [true | data.archive.active; data.archive.bound], "rows": [rows | input.ask; rows := data.archive.offered]}`).PrepareForEval(ctx)
		if t.err = errors.Join(errs[:]...); !p.reads.site { // there is nothing to evaluate partially
			return
		}
		own := newCompiler()
		own.Compile(p.modules) // they have compiled once
		t.partial = map[string]rego.PreparedPartialQuery{}
		for i, effect := range effects {
			t.partial[effect], errs[2+i] = p.query("data.site."+effect+"[row]",
				rego.Unknowns([]string{"input.time", "input.context"}), rego.Compiler(own), rego.Store(copyingStore{p.store})).PrepareForPartial(ctx)
		}
		t.err = errors.Join(errs[:]...)
	})
	return t.err
}

type copyingStore struct{ storage.Store }

func (s copyingStore) Read(ctx context.Context, txn storage.Transaction, path storage.Path) (any, error) {
	read, err := s.Store.Read(ctx, txn, path)
	if value, ok := read.(ast.Value); ok && err == nil {
		return ast.NewTerm(value).Copy().Value, nil
	}
	return read, err
}

var effects = [...]string{"allow", "deny"}

// Timeless returns every row that the user can ever have under these rules.
func (p *Policy) Timeless(ctx context.Context, login string) ([]TimelessRow, error) {
	if err := p.prepareTimeless(ctx); err != nil {
		return nil, err
	}
	offers, err := p.timelessOffers(ctx, login)
	if err != nil {
		return nil, err
	}
	var certain []offer
	for _, o := range offers {
		if o.condition == "" {
			certain = append(certain, o)
		}
	}
	scopes, err := p.reachWith(ctx, login, certain...)
	if err != nil {
		return nil, err
	}
	rows := make([]TimelessRow, len(scopes.Rows))
	for i, b := range scopes.Rows {
		if rows[i].Bearing = b; p.model.Rules[b.Rule] != nil {
			rows[i].Days = cells.Days{From: p.model.Rules[b.Rule].From, Until: p.model.Rules[b.Rule].Until}
		}
	}
	for _, o := range offers {
		if o.condition != "" {
			rows = append(rows, p.conditionalRow(ctx, login, o))
		}
	}
	return rows, ctx.Err()
}

func (p *Policy) reachWith(ctx context.Context, login string, offers ...offer) (*access.Scopes, error) {
	input, err := Question{User: login}.input()
	if err != nil {
		return nil, err
	}
	for _, effect := range effects {
		rows := ast.NewSet()
		for _, o := range offers {
			if o.effect == effect {
				rows.Add(o.row)
			}
		}
		input.Insert(ast.InternedTerm(effect), ast.NewTerm(rows))
	}
	reach, err := eval(ctx, p.timeless.reach, input)
	if err != nil {
		return nil, err
	}
	scopes, _, err := p.scopesOf(ctx, reach, nil)
	return scopes, err
}

// conditionalRow has the policy check and complete one offer. That is the same for everyone whom site policy binds.
func (p *Policy) conditionalRow(ctx context.Context, login string, o offer) TimelessRow {
	vague := TimelessRow{Bearing: access.Bearing{Row: &access.Row{Rule: o.id}, Denies: o.effect == "deny"}, Condition: o.condition, Vague: true}
	for _, action := range access.Ladder {
		vague.Actions |= action.Bit()
	}
	if vague.Denies {
		vague.Actions |= access.Edit.Bit()
	}
	if o.row == nil {
		return vague
	}
	key := o.effect + o.row.String()
	if known, ok := p.rows.own.GetIfPresent(key); ok {
		return TimelessRow{Bearing: known, Condition: o.condition}
	}
	scopes, err := p.reachWith(ctx, login, o)
	if err != nil { // a malformed row refuses everything
		vague.Denies, vague.Actions = true, ^access.ActionSet(0)
		return vague
	}
	for _, b := range scopes.Rows {
		if b.Rule == o.id {
			p.rows.own.Set(key, b)
			return TimelessRow{Bearing: b, Condition: o.condition}
		}
	}
	return vague
}
