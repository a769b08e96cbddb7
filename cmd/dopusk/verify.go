package main

import (
	"context"
	"fmt"
	"os"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

type verifyCommand struct {
	Prune bool `help:"Also remove from the disk the files of deleted cards, and deleted files."`
}

var verifyOp = control.Define("verify", func(ctx context.Context, a *archive.Archive, o archive.VerifyOptions, s control.Streams) (archive.VerifyReport, error) {
	return a.Verify(ctx, o, s.Progress)
})

func (c verifyCommand) Run(ctx context.Context, s site) error {
	if err := s.checkState(); err != nil {
		return err
	}
	report, err := do(ctx, s, verifyOp, archive.VerifyOptions{Prune: c.Prune}, nil)
	if err != nil {
		return err
	}
	if report.Unused > 0 && c.Prune {
		fmt.Fprintf(os.Stderr, "Removed %s that no card has.\n", count(report.Unused, "file"))
	} else if report.Unused > 0 {
		fmt.Fprintf(os.Stderr, "The disk also holds %s that no card has; --prune removes such files.\n", count(report.Unused, "file"))
	}
	for _, problem := range report.Problems {
		fmt.Fprintln(os.Stderr, problem)
	}
	if len(report.Problems) > 0 {
		return fmt.Errorf("%s of %d failed: upload the same content again, or restore a backup", count(len(report.Problems), "file"), report.Files)
	}
	_, err = fmt.Printf("ok: %s\n", describe(report.Inventory))
	return err
}
