package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/server/archive"
)

const diffRuns = 3

// diffs adds one grant to one user's group. Its time includes compiling both sides, as a reviewer's wait does.
func (b *bench) diffs(ctx context.Context) error {
	before, err := bundles.ReadFolder(b.rules())
	if err != nil {
		return err
	}
	model, err := before.Model()
	if err != nil {
		return err
	}
	rule := fmt.Appendf(nil, "rules: [{id: added, who: {group: %q}, what: {type: СБ}, allow: copy}]", model.Users[access.Login(b.users[0])].Groups[0])
	after := &bundles.Source{Files: append(slices.Clone(before.Files), access.File{Name: "added.yaml", Data: rule})}
	return b.withArchive(ctx, func(a *archive.Archive) error {
		return b.table.time(ctx, "A diff of one rule added for one group", diffRuns, func(int) error {
			gains, err := a.Diff(ctx, io.Discard, archive.DiffOptions{Old: before, New: after, Format: "text"}, nil)
			if err == nil && !gains {
				return errors.New("the added rule gives nobody anything")
			}
			return err
		})
	})
}
