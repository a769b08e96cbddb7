package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"dopusk/bundles"
	"dopusk/cmd/dopusk/internal/wholefile"
	"dopusk/data/access"
	"dopusk/server/archive"
)

type bundleCommand struct {
	Build bundleBuildCommand `cmd:"" help:"Write the policy and its data as a bundle for stock OPA agents."`
}

type bundleBuildCommand struct {
	Output     string `short:"o" required:"" placeholder:"FILE" help:"The file to write, or - for stdout."`
	SigningKey string `placeholder:"PEM" help:"Sign with the RSA or ECDSA private key in this file."`
}

func (c bundleBuildCommand) Run(ctx context.Context, s site) error {
	if c.Output == "-" && term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("stdout is a terminal: name a file, or pipe the bundle on")
	}
	if info, err := os.Stat(c.Output); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is there already, and is not a file", c.Output)
	}
	key, err := bundles.ReadSigningKey(c.SigningKey)
	if err != nil {
		return err
	}
	source, err := s.source(ctx)
	if err != nil {
		return err
	}
	revision, warnings, err := s.admit(ctx, source)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, warning)
	}
	if s.hasState() {
		suspensions, err := do(ctx, s, suspensionsOp, struct{}{}, nil)
		if err != nil {
			return fmt.Errorf("the suspensions cannot be read: %w", err)
		}
		if revision, err = archive.WithSuspensions(ctx, revision, suspensions); err != nil {
			return err
		}
	}
	packed, err := revision.Bundle(ctx, key)
	if err != nil {
		return err
	}
	write := func(out io.Writer) error {
		_, err := out.Write(packed)
		return err
	}
	if c.Output == "-" {
		return write(os.Stdout)
	}
	if err := wholefile.Write(c.Output, write); err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "Wrote revision %s to %s.\n", revision.ID, c.Output)
	return nil
}

// admit lets a revocation reach the agents as it does a server: past an invariant that fails in the rules in force.
func (s site) admit(ctx context.Context, source *bundles.Source) (*bundles.Revision, access.Problems, error) {
	revision, err := source.Compile(ctx)
	if err != nil {
		return nil, nil, err
	}
	warnings, refusal := revision.AdmitOver(ctx, nil, time.Now())
	failures, hasFailed := errors.AsType[access.Problems](refusal)
	if !hasFailed || !s.hasState() || len(revision.Model.Invariants) == 0 {
		return revision, warnings, refusal
	}
	inForce, err := do(ctx, s, sourceOp, struct{}{}, nil)
	var before *bundles.Revision
	if err == nil {
		before, err = inForce.CompileAfter(ctx, revision)
	}
	if err == nil {
		warnings, err = revision.AdmitOver(ctx, before, time.Now())
	}
	if err != nil {
		return nil, nil, refusal
	}
	return revision, append(warnings, failures...), nil
}
