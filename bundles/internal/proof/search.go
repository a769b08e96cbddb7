package proof

import (
	"slices"

	"dopusk/data/access"
	"dopusk/internal/cells/solve"
	"dopusk/internal/message"
)

// maxSteps bounds the search for one user and action, to well under a second.
const maxSteps = 20_000_000

var tooHard = message.New("proof.TooHard")

// A scope is a user's rows for one action on one side.
type scope struct {
	side            int
	grants, denials []row
}

func scopeOf(rows []row, side int, action access.Action) scope {
	s := scope{side: side}
	for _, r := range rows {
		switch {
		case !r.actions.Has(action):
		case r.denies:
			s.denials = append(s.denials, r)
		default:
			s.grants = append(s.grants, r)
		}
	}
	return s
}

// A search looks for a card and a day that one scope allows and the other does not.
type search struct {
	*universe
	has, lacks scope
	solver     solve.Solver

	outcome Outcome // the best so far
}

// find prefers a witness that holds in every context to one that does not, and any witness to a doubt.
func (u *universe) find(has, lacks scope, within *row) Outcome {
	s := &search{universe: u, has: has, lacks: lacks, solver: solve.Solver{Steps: maxSteps}}
	grants, denials := without(has.grants, lacks.grants), without(lacks.denials, has.denials)
	if len(has.grants) == 0 {
		return Outcome{}
	}
	for i := range u.shapes {
		if (!u.shapes[i].isEven() || len(grants)+len(denials) > 0) && s.try(u.shapes[i], within) {
			return s.outcome
		}
	}
	// Only a card that a wanted row names can do better than one that no row names.
	wanted := slices.Concat(grants, denials)
	if len(denials) > 0 || len(u.shapes) > 1 {
		wanted = slices.Concat(has.grants, lacks.denials)
	}
	if within != nil && within.documents != "" {
		wanted = []row{*within}
	}
	tried := map[string]bool{}
	for _, r := range wanted {
		for _, designation := range r.designations() {
			if tried[designation] {
				continue
			}
			tried[designation] = true
			if slices.ContainsFunc(u.namedShapes(designation), func(named shape) bool { return s.try(named, within) }) {
				return s.outcome
			}
		}
	}
	return s.outcome
}

// without leaves out the rows that the others have too. Two revisions share most.
func without(rows, others []row) (rest []row) {
	if len(others) == 0 {
		return rows
	}
	shared := make(map[region]bool, len(others))
	for _, r := range others {
		shared[r.region] = true
	}
	for _, r := range rows {
		if !shared[r.region] {
			rest = append(rest, r)
		}
	}
	return rest
}

func (s *search) fitted(of scope, sh *shape) scope {
	fit := func(rows []row) (kept []row) {
		for _, r := range rows {
			if fitted, ok := s.fit(r, sh, of.side); ok {
				if fitted.vague && !sh.isEven() { // the same cells, whatever they are, may hold the card on one side only
					fitted.condition += string(rune('0' + of.side))
				}
				kept = append(kept, fitted)
			}
		}
		return kept
	}
	return scope{of.side, fit(of.grants), fit(of.denials)}
}

// try looks among the cards of one shape, and reports whether the search is over.
//
// The card has a grant and no denial on one side. On the other it has no grant, and then the first side's is one that the
// other lacks; or it has a denial, which the first side lacks.
func (s *search) try(sh shape, within *row) (isOver bool) {
	sh.designation = sh.unnamed(s.has.denials, s.lacks.grants)
	var wanted []row
	if within != nil {
		fitted, ok := s.fit(*within, &sh, s.has.side)
		if !ok {
			return false
		}
		wanted = []row{fitted}
	}
	has, lacks := s.fitted(s.has, &sh), s.fitted(s.lacks, &sh)
	a := attempt{search: s, shape: &sh, has: has, lacks: lacks}
	unwanted := slices.Concat(has.denials, lacks.grants)
	for _, grant := range without(has.grants, lacks.grants) {
		if a.run(append(slices.Clip(wanted), grant), unwanted) {
			return true
		}
	}
	for _, denial := range without(lacks.denials, has.denials) {
		for _, grant := range has.grants {
			if a.run(append(slices.Clip(wanted), grant, denial), has.denials) {
				return true
			}
		}
	}
	return false
}

// An attempt is a search within one shape, to which its rows are fitted.
type attempt struct {
	*search
	shape      *shape
	has, lacks scope
}

// run reports whether the search is over. A condition is taken to be true only if a wanted row has it.
func (a attempt) run(wanted, unwanted []row) (isOver bool) {
	last := &wanted[len(wanted)-1]
	if slices.ContainsFunc(wanted, func(r row) bool { return !r.box.MayMeet(&last.box) }) {
		return false
	}
	isCertain := func(r row) bool { return r.condition == "" }
	isAssumed := func(r row) bool {
		return !r.vague && (isCertain(r) || slices.ContainsFunc(wanted, func(w row) bool { return w.condition == r.condition }))
	}
	point, found := a.solve(wanted, unwanted, isAssumed)
	if !found {
		return a.solver.Steps < 0
	}
	if !slices.ContainsFunc(wanted, func(r row) bool { return !isCertain(r) }) {
		if sure, found := a.solve(wanted, unwanted, func(row) bool { return true }); found {
			a.outcome = Outcome{Witness: a.witness(sure, wanted, unwanted)}
			return true
		}
	}
	if a.outcome.Witness == nil {
		a.outcome = a.doubtful(point, wanted, unwanted)
	}
	return a.solver.Steps < 0
}

func (a attempt) solve(wanted, unwanted []row, counts func(row) bool) (solve.Point, bool) {
	point, found, err := a.solver.Find(&a.defined[a.has.side], boxesOf(wanted, func(row) bool { return true }), boxesOf(unwanted, counts))
	if err != nil && a.outcome.IsEmpty() {
		a.outcome.NotProven = tooHard
	}
	return point, found
}

func boxesOf(rows []row, counts func(row) bool) []*solve.Box {
	boxes := make([]*solve.Box, 0, len(rows))
	for i := range rows {
		if counts(rows[i]) {
			boxes = append(boxes, &rows[i].box)
		}
	}
	return boxes
}

// doubtful is the outcome of a point that depends on the time or the context.
func (a attempt) doubtful(point solve.Point, wanted, unwanted []row) Outcome {
	for _, r := range slices.Concat(wanted, unwanted) {
		if r.vague {
			return Outcome{NotProven: message.New("proof.Vague", r.rule)}
		}
	}
	return Outcome{Witness: a.witness(point, wanted, unwanted)}
}
