package reviewing

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/rounds"
)

// A Fate is how a drop stands under the rules in force.
type Fate string

// The fates. The last two are left to an admin's own edit.
const (
	Done          Fate = "done"    // the rule covers none of the item's people
	Ready         Fate = "ready"   // it is in the review's change
	Changed       Fate = "changed" // the rule is no longer the one that was reviewed
	Inexpressible Fate = "inexpressible"
)

// NeedsEdit reports whether the review's change leaves the drop undone.
func (f Fate) NeedsEdit() bool { return f == Changed || f == Inexpressible }

// A plan is what the drops of a closed review come to, by rule.
type plan struct {
	v     *core.View
	rules map[string]*planned
}

type planned struct {
	dropped, before, after map[string]bool
	hasChanged             bool
	op                     *edit.Op // nil if the rule stays as it is
}

func planDrops(v *core.View, sheets []rounds.Sheet) plan {
	m, p := v.Written.Model, plan{v, map[string]*planned{}}
	for _, sheet := range sheets {
		for _, item := range sheet.Items {
			if item.Decision.Verdict != rounds.Drop || sheet.Round.IsOpen() {
				continue
			}
			id := item.Rule.ID
			if p.rules[id] == nil {
				p.rules[id] = &planned{dropped: map[string]bool{}, hasChanged: !isSame(&item.Rule, m.Rules[id])}
			}
			maps.Copy(p.rules[id].dropped, setOf(loginsNow(v, item.People...)))
		}
	}
	for id, one := range p.rules {
		if m.Rules[id] == nil {
			continue
		}
		covered := peopleOf(m, m.Rules[id], one.dropped)
		one.before, one.after = setOf(covered), setOf(covered)
		if one.hasChanged || !slices.ContainsFunc(covered, func(login string) bool { return one.dropped[login] }) {
			continue
		}
		if op, left := narrow(m, m.Rules[id], one.dropped); len(left) < len(covered) {
			one.op, one.after = &op, setOf(left)
		}
	}
	return p
}

// isSame minds all but where a rule is written.
func isSame(a, b *access.Rule) bool {
	if a == nil || b == nil {
		return a == b
	}
	moved := *a
	moved.Place = b.Place
	return reflect.DeepEqual(&moved, b)
}

func (p plan) fateOf(item rounds.Item) Fate {
	one := p.rules[item.Rule.ID]
	if one == nil || item.Decision.Verdict != rounds.Drop {
		return ""
	}
	logins := loginsNow(p.v, item.People...)
	switch {
	case !slices.ContainsFunc(logins, func(login string) bool { return one.before[login] }):
		return Done
	case one.hasChanged:
		return Changed
	case slices.ContainsFunc(logins, func(login string) bool { return one.after[login] }):
		return Inexpressible
	}
	return Ready
}

func (p plan) ops() (ops []edit.Op) {
	for _, id := range slices.Sorted(maps.Keys(p.rules)) {
		if op := p.rules[id].op; op != nil {
			ops = append(ops, *op)
		}
	}
	return ops
}

// Drops returns the edits that the drops of a closed review come to, and the rules that are left to be edited by hand.
func (s *Service) Drops(ctx context.Context, v *core.View, number int) (ops []edit.Op, byHand []string, err error) {
	sheets := s.sheets(number)
	if len(sheets) == 0 {
		return nil, nil, errNoRound
	} else if sheets[0].Round.IsOpen() {
		return nil, nil, errOpen
	}
	p := planDrops(v, sheets)
	if err := p.check(ctx); err != nil {
		return nil, nil, err
	}
	for _, sheet := range sheets {
		for _, item := range sheet.Items {
			if p.fateOf(item).NeedsEdit() {
				byHand = append(byHand, item.Rule.ID)
			}
		}
	}
	slices.Sort(byHand)
	return p.ops(), slices.Compact(byHand), nil
}

// check takes out of the plan each edit that does not do just what was meant. The policy of the edited files is the judge.
func (p plan) check(ctx context.Context) error {
	next, err := p.compile(ctx, p.ops()...)
	if err != nil { // the YAML may share a rule's cells with others, through an alias
		for _, op := range p.ops() {
			if _, err := p.compile(ctx, op); err != nil {
				p.rules[op.ID].giveUp()
			}
		}
		if next, err = p.compile(ctx, p.ops()...); err != nil {
			return err
		}
	}
	naming := map[string][]string{} // by login
	for _, op := range p.ops() {
		one := p.rules[op.ID]
		people := slices.Collect(maps.Keys(one.before))
		if rule := next.Model.Rules[op.ID]; rule != nil {
			people = append(people, peopleOf(next.Model, rule, one.dropped)...)
		}
		for _, login := range people {
			if _, known := naming[login]; !known {
				if naming[login], err = next.Policy.RulesNaming(ctx, login); err != nil {
					return err
				}
			}
			has := slices.Contains(naming[login], op.ID)
			if has != one.after[login] || has && !one.before[login] || !has && !one.dropped[login] {
				one.giveUp()
				break
			}
		}
	}
	return ctx.Err()
}

func (one *planned) giveUp() { one.op, one.after = nil, one.before }

// compile refuses edits that reach a rule which they do not name.
func (p plan) compile(ctx context.Context, ops ...edit.Op) (*bundles.Revision, error) {
	now := p.v.Written
	files, err := edit.Apply(now.Source.Files, ops...)
	if err != nil {
		return nil, refusal.From(refusal.ErrInvalid, err)
	}
	next, err := now.Source.With(files).CompileAfter(ctx, now)
	if err != nil {
		return nil, refusal.From(refusal.ErrInvalid, err)
	}
	for id, rule := range now.Model.Rules {
		if !isSame(rule, next.Model.Rules[id]) && !slices.ContainsFunc(ops, func(op edit.Op) bool { return op.ID == id }) {
			return nil, refusal.New(refusal.ErrInvalid, "round.SharedCells", id)
		}
	}
	return next, nil
}
