package diff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"dopusk/bundles"
	"dopusk/data/access"
)

// A finding is one witness, or one doubt, with all the people for whom it holds of the same actions.
type finding struct {
	bundles.ProofOutcome // the first person's

	actions         []access.Action
	logins          []string
	grants, denials map[string]bool // of them all
}

// findings groups the gains, or the losses. Those on the highest label come first, and then those of the most people.
func (r *EverReport) findings(of func(bundles.PossibleChange) bundles.ProofOutcome, labels []string) (shown, doubted []*finding) {
	var all []*finding
	byKey := map[string]*finding{}
	for rest := r.changes; len(rest) > 0; {
		login := rest[0].User
		var own []*finding
		for ; len(rest) > 0 && rest[0].User == login; rest = rest[1:] {
			o := of(rest[0])
			if o.IsEmpty() {
				continue
			}
			if len(own) == 0 || keyOf(own[len(own)-1].ProofOutcome) != keyOf(o) {
				own = append(own, &finding{ProofOutcome: o, grants: map[string]bool{}, denials: map[string]bool{}})
			}
			own[len(own)-1].note(rest[0].Action, o.Witness)
		}
		for _, f := range own {
			key := fmt.Sprint(f.actions, keyOf(f.ProofOutcome))
			if byKey[key] == nil {
				byKey[key], all = f, append(all, f)
			}
			byKey[key].logins = append(byKey[key].logins, login)
			maps.Copy(byKey[key].grants, f.grants)
			maps.Copy(byKey[key].denials, f.denials)
		}
	}
	slices.SortStableFunc(all, func(a, b *finding) int { return cmp.Compare(len(b.logins), len(a.logins)) })
	for _, f := range all {
		if f.Witness != nil {
			shown = append(shown, f)
		} else {
			doubted = append(doubted, f)
		}
	}
	rank := func(f *finding) int { return slices.Index(labels, f.Witness.Document.Label) }
	slices.SortStableFunc(shown, func(a, b *finding) int { return cmp.Compare(rank(b), rank(a)) })
	return shown, doubted
}

func (f *finding) note(action access.Action, w *bundles.Witness) {
	if f.actions = append(f.actions, action); w == nil {
		return
	}
	for _, id := range w.Grants {
		f.grants[id] = true
	}
	for _, id := range w.Denials {
		f.denials[id] = true
	}
}

// keyOf leaves out the rules at cause: people reach one card by many.
func keyOf(o bundles.ProofOutcome) string {
	if w := o.Witness; w != nil {
		return fmt.Sprintf("%q %s %q", w.Document, w.On, w.Assumes)
	}
	return o.NotProven.Error()
}

func countPeople(findings ...[]*finding) int {
	logins := map[string]bool{}
	for _, f := range slices.Concat(findings...) {
		for _, login := range f.logins {
			logins[login] = true
		}
	}
	return len(logins)
}
