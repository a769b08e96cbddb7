package policies

import (
	"bytes"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
)

// The policy is a function of its input and of what it reads in data.access. So an answer holds under a new
// revision if the Rego is the same and nothing that was read has changed. This is found by watching OPA read,
// and so takes no knowledge of what any rule means.

// A Trail is the places in data.access that an answer was worked out from.
type Trail []place

// A place is the hash of a path through objects. Two that collide only make an answer be worked out again.
type place uint32

func (p place) step(key *ast.Term) place { return p*16777619 ^ place(key.Hash()) }

func (t Trail) compact() Trail {
	slices.Sort(t)
	return slices.Clone(slices.Compact(t))
}

// A watcher stands where OPA has its cache of the store, through which every read goes.
type watcher struct {
	document ast.Object
	trail    Trail
}

// Get notes where the path ends, or leaves the objects. Only in the first case does it answer for the store.
func (w *watcher) Get(ref ast.Ref) ast.Value {
	if !ref.HasPrefix(accessPath) {
		if accessPath.HasPrefix(ref) {
			w.trail = append(w.trail, 0)
		}
		return nil
	}
	var at place
	var value ast.Value = w.document
	for _, key := range ref[len(accessPath):] {
		object, isObject := value.(ast.Object)
		if _, isText := key.Value.(ast.String); !isObject || !isText { // the store takes the number 7 for the key "7"
			value = nil
			break
		}
		at, value = at.step(key), nil
		if term := object.Get(key); term != nil {
			value = term.Value
		}
	}
	w.trail = append(w.trail, at)
	return value
}

func (*watcher) Put(ast.Ref, ast.Value) {}

// changes are the places where a read could give something else than before.
type changes map[place]bool

// note takes a nil after for a value that is gone.
func (c changes) note(at place, before, after *ast.Term) (differs bool) {
	if before == after {
		return false
	}
	if old, isObject := before.Value.(ast.Object); isObject {
		now, isObject := ast.NewObject(), false
		if after != nil {
			if object, ok := after.Value.(ast.Object); ok {
				now, isObject = object, true
			}
		}
		differs = !isObject
		old.Foreach(func(key, value *ast.Term) { differs = c.note(at.step(key), value, now.Get(key)) || differs })
		now.Foreach(func(key, _ *ast.Term) {
			if old.Get(key) == nil {
				c[at.step(key)], differs = true, true
			}
		})
	} else {
		differs = after == nil || before.String() != after.String() // Equal takes 1 for 1.0, which Rego can tell apart
	}
	if differs {
		c[at] = true
	}
	return differs
}

// HasSiteOf reports whether the two have the same site policy.
func (p *Policy) HasSiteOf(other *Policy) bool {
	return slices.EqualFunc(p.files, other.files, func(a, b access.File) bool { return bytes.Equal(a.Data, b.Data) })
}

// Succeed takes over what still holds of the work of the policy before it. It returns a test of whether
// an answer of that policy, with its key, is this policy's too.
func (p *Policy) Succeed(old *Policy) (holds func(Trail) bool) {
	if !p.HasSiteOf(old) {
		return func(Trail) bool { return false }
	}
	changed := changes{}
	changed.note(0, ast.NewTerm(old.document), ast.NewTerm(p.document))
	holds = func(t Trail) bool { return !slices.ContainsFunc(t, func(at place) bool { return changed[at] }) }
	p.rows.inherit(old.rows, holds)
	return holds
}
