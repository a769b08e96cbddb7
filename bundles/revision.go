package bundles

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
)

// A Revision is one state of the rules: checked, compiled, and never changed.
type Revision struct {
	ID     string // the commit, or a hash of the files
	Model  *access.Model
	Policy *policies.Policy
	Source *Source

	proven *proven
}

// Compile checks the YAML and the Rego, and runs no tests. What is wrong in the files comes back as [access.Problems].
func (s *Source) Compile(ctx context.Context) (*Revision, error) { return s.CompileAfter(ctx, nil) }

// CompileAfter gives what [Source.Compile] does, and is the cheaper the less the files differ from those of
// an earlier revision, which may be nil.
func (s *Source) CompileAfter(ctx context.Context, earlier *Revision) (*Revision, error) {
	if earlier == nil {
		earlier = &Revision{}
	} else if s.readsLike(earlier.Source) {
		return &Revision{s.ID(), earlier.Model, earlier.Policy, s, earlier.proven}, nil
	}
	model, err := s.modelAfter(earlier.Model)
	if problems, ok := errors.AsType[access.Problems](err); ok { // one run names the faults of both languages
		more, _ := errors.AsType[access.Problems](policies.Check(s.files(isRego)...))
		return nil, slices.Concat(problems, more).Sorted()
	} else if err != nil {
		return nil, err
	}
	policy, err := policies.CompileAfter(ctx, earlier.Policy, model, s.files(isRego)...)
	if err != nil {
		return nil, err
	}
	return &Revision{s.ID(), model, policy, s, &proven{}}, nil
}

// Load reads a rules folder and admits it, as a server would.
func Load(ctx context.Context, dir string) (*Revision, error) {
	source, err := ReadFolder(dir)
	if err != nil {
		return nil, err
	}
	revision, _, err := source.Admit(ctx, time.Now())
	return revision, err
}

// Disabling returns the revision as if it had these users disabled. It has the same id and source, and so
// must not be given to [Source.CompileAfter].
func (r *Revision) Disabling(ctx context.Context, logins []string) (*Revision, error) {
	model, changed := *r.Model, false
	model.Users = maps.Clone(model.Users)
	for _, login := range logins {
		if user := model.Users[login]; user != nil && !user.Disabled {
			disabled := *user
			disabled.Disabled, changed = true, true
			model.Users[login] = &disabled
		}
	}
	if !changed {
		return r, nil
	}
	policy, err := policies.CompileAfter(ctx, r.Policy, &model, r.Source.files(isRego)...)
	if err != nil {
		return nil, err
	}
	return &Revision{r.ID, &model, policy, r.Source, nil}, nil
}
