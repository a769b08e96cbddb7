package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"time"

	"dopusk/bundles"
	"dopusk/server/archive"
)

func (c diffCommand) runEver(ctx context.Context, s site) error {
	if c.occasionFlags != (occasionFlags{}) {
		return errors.New("--ever covers every day and every context, so it takes neither --on nor --context")
	}
	older, errOld := s.readSide(ctx, c.Old)
	newer, errNew := s.readSide(ctx, c.New)
	if err := errors.Join(errOld, errNew); err != nil {
		return err
	}
	options := archive.EverOptions{Old: older, New: newer, OldFlags: s.flagsOf(c.Old, older), NewFlags: s.flagsOf(c.New, newer), Format: c.Format}
	var bar progressBar
	var report bytes.Buffer // or the bar would be drawn across it
	verdict, err := archive.DiffEver(ctx, &report, options, time.Now(), bar.show)
	if bar.finish(); err != nil {
		return err
	}
	switch _, err := report.WriteTo(os.Stdout); {
	case err != nil || !c.ExitCode:
		return err
	case verdict.Gains:
		return errors.New("someone can gain access, and --exit-code was given")
	case !verdict.Proven:
		return errors.New("something is not proven, and --exit-code was given")
	}
	return nil
}

// flagsOf names a side to another command. A commit goes by its hash, since a branch moves on.
func (s site) flagsOf(name string, side *bundles.Source) []string {
	if side.Commit == "" {
		return []string{"--under", name}
	}
	return []string{"--under", side.Commit, "--rules", s.Rules}
}
