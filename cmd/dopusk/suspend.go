package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"text/tabwriter"
	"time"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

var (
	suspendOp = control.Define("suspend", func(ctx context.Context, a *archive.Archive, s archive.Suspension, _ control.Streams) (checked bool, err error) {
		_, checked, err = a.SuspendUser(ctx, s.User, s.Reason)
		return checked, err
	})
	resumeOp = control.Define("resume", func(ctx context.Context, a *archive.Archive, user string, _ control.Streams) (bool, error) {
		return a.ReinstateUser(ctx, user)
	})
	suspensionsOp = control.Define("suspensions", func(_ context.Context, a *archive.Archive, _ struct{}, _ control.Streams) ([]archive.Suspension, error) {
		return a.Suspensions(), nil
	})
)

type suspendCommand struct {
	User   string `arg:"" optional:"" help:"The login."`
	Reason string `env:"-" placeholder:"TEXT" help:"Why, for the audit log and other admins."`
	List   bool   `env:"-" help:"Print who is suspended."`
}

func (c suspendCommand) Validate() error {
	if c.List == (c.User != "") {
		return errors.New("name a user, or give --list")
	}
	return nil
}

func (c suspendCommand) Run(ctx context.Context, s site) error {
	if err := s.checkState(); err != nil { // or a mistyped --state would seem to have cut someone off
		return err
	}
	if c.List {
		return listSuspensions(ctx, s)
	}
	checked, err := do(ctx, s, suspendOp, archive.Suspension{User: c.User, Reason: c.Reason}, nil)
	if err != nil {
		return err
	}
	if !checked {
		fmt.Fprintln(os.Stderr, "warning: no rules could be read, so the login was not checked")
	}
	fmt.Fprintf(os.Stderr, "Suspended %s.\n", c.User)
	return nil
}

func listSuspensions(ctx context.Context, s site) error {
	suspensions, err := do(ctx, s, suspensionsOp, struct{}{}, nil)
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, one := range suspensions {
		fmt.Fprintf(out, "%s\t%s\t%s\t%q\n", one.User, one.Since.Format(time.RFC3339), cmp.Or(one.By, "-"), one.Reason)
	}
	return cmp.Or(err, out.Flush())
}

type resumeCommand struct {
	User string `arg:"" help:"The login."`
}

func (c resumeCommand) Run(ctx context.Context, s site) error {
	if err := s.checkState(); err != nil {
		return err
	}
	was, err := do(ctx, s, resumeOp, c.User, nil)
	switch {
	case err != nil:
	case was:
		fmt.Fprintf(os.Stderr, "Resumed %s.\n", c.User)
	default:
		fmt.Fprintf(os.Stderr, "%s was not suspended.\n", c.User)
	}
	return err
}
