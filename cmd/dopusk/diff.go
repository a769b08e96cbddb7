package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"dopusk/bundles"
	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

type diffCommand struct {
	Old      string `arg:"" help:"The rules before: a folder, or a git revision of --rules."`
	New      string `arg:"" help:"The rules after, likewise."`
	Format   string `enum:"text,markdown,json" default:"text" placeholder:"FORMAT" help:"The kind of report: text (the default), markdown or json."`
	ExitCode bool   `help:"Exit with status 1 if anyone gains a card; with --ever, if anyone can, or if something is not proven."`
	Ever     bool   `env:"-" xor:"evidence" help:"Compare on every card that could be registered, and every day from today. Needs no state."`
	Replay   since  `env:"-" xor:"evidence" placeholder:"SINCE" help:"Also list the requests that the audit log has as allowed, and NEW refuses: from this day or time, or so long ago (30d)."`
	occasionFlags
}

var diffOp = control.Define("diff", func(ctx context.Context, a *archive.Archive, o archive.DiffOptions, s control.Streams) (bool, error) {
	return a.Diff(ctx, s.Out, o, s.Progress)
})

func (c diffCommand) Run(ctx context.Context, s site) error {
	if c.Ever {
		return c.runEver(ctx, s)
	}
	older, errOld := s.readSide(ctx, c.Old)
	newer, errNew := s.readSide(ctx, c.New)
	if err := errors.Join(errOld, errNew, s.checkState()); err != nil {
		return err
	}
	gains, err := do(ctx, s.heedingOnlyStoredRules(), diffOp, archive.DiffOptions{Old: older, New: newer, Occasion: archive.Occasion(c.occasionFlags), Format: c.Format, Replay: c.Replay.start}, nil)
	if err == nil && gains && c.ExitCode {
		return errors.New("someone gains access, and --exit-code was given")
	}
	return err
}

// readSide refuses to guess: a folder named like a branch could stand in for it in a review.
func (s site) readSide(ctx context.Context, name string) (*bundles.Source, error) {
	info, err := os.Stat(name)
	isFolder := err == nil && info.IsDir()
	if isFolder && (strings.HasPrefix(name, ".") || strings.HasSuffix(name, "/")) { // as no revision does
		return bundles.ReadFolder(name)
	}
	commit, err := bundles.ReadCommit(ctx, s.Rules, name)
	switch {
	case isFolder && commit != nil:
		return nil, fmt.Errorf("%q is both a folder and a git revision: write ./%[1]s for the folder, or %[1]s~0 for the revision", name)
	case isFolder:
		return bundles.ReadFolder(name)
	case commit == nil:
		return nil, fmt.Errorf("%q is not a folder, and %w", name, err)
	}
	return commit, err
}
