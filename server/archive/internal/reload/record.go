package reload

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
)

// recordRevision names the grants that the earlier rules lacked, which is how the log knows a grant's age.
func (f *Feed) recordRevision(v *core.View, earlier *access.Model, details ...string) error {
	r := f.NewRecord("revision", core.Caller{}, v)
	core.Detail(r, details...)
	var added []string
	for id, rule := range v.Model.Rules {
		if was := earlier.Rules[id]; rule.Allow != "" && (was == nil || was.Allow == "") {
			added = append(added, id)
		}
	}
	if slices.Sort(added); added != nil {
		core.Detail(r, "added", added[0])
		r.Input.Details["added"] = strings.Join(added, "|") // whole: it is no caller's text
	}
	return f.CommitRecord(r)
}

// lastServed returns the rules from before a start, or else the newest. They only date the grants, so no fault of theirs matters.
func (f *Feed) lastServed(ctx context.Context, newest *bundles.Revision) *access.Model {
	return cmp.Or(f.keptRevision(ctx, newest), newest).Model
}
