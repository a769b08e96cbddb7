package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/alecthomas/kong"

	"dopusk/bundles"
	"dopusk/cmd/dopusk/internal/control"
	"dopusk/data/access"
	"dopusk/server/archive"
)

type checkCommand struct {
	Format string `default:"text" placeholder:"text|json|junit" help:"How to write the result (default: text)."`
	Strict bool   `help:"Fail on warnings too."`
}

var checkFormats = map[string]func(*bundles.Report, io.Writer) error{
	"text": (*bundles.Report).WriteText, "json": (*bundles.Report).WriteJSON, "junit": (*bundles.Report).WriteJUnit,
}

var unusedOp = control.Define("unused", func(ctx context.Context, a *archive.Archive, source *bundles.Source, _ control.Streams) ([]bundles.Warning, error) {
	return a.Unused(ctx, source)
})

// Validate stands in for an enum tag, which kong would also hold against a DOPUSK_FORMAT meant for another command.
func (c checkCommand) Validate() error {
	if checkFormats[c.Format] == nil {
		return fmt.Errorf("--format must be text, json or junit, not %q", c.Format)
	}
	return nil
}

func (c checkCommand) Run(ctx context.Context, s site, line *kong.Context) error {
	check := bundles.Check{Read: s.source, Now: time.Now(), Strict: c.Strict}
	if s.hasState() || isGiven(line, "state") {
		check.State = s.unused
	}
	report, err := check.Run(ctx)
	if err != nil {
		return err
	}
	messages := report.Messages()
	if !report.OK {
		err = errors.New(messages)
	} else if messages != "" {
		fmt.Fprintln(os.Stderr, messages)
	}
	return errors.Join(err, checkFormats[c.Format](report, os.Stdout))
}

// unused only warns of a missing state, because rules are checked before the first import too.
func (s site) unused(ctx context.Context, source *bundles.Source) ([]bundles.Warning, error) {
	warning := func(lack any) []bundles.Warning {
		return []bundles.Warning{{Problem: access.Problem{Message: fmt.Sprint(lack, ", so the rules were not held against any cards")}, Kind: "no-state"}}
	}
	if !s.hasState() {
		return warning("there is no state at " + s.State), nil
	}
	warnings, err := do(ctx, s.heedingOnlyStoredRules(), unusedOp, source, nil)
	if errors.Is(err, archive.ErrNoState) {
		return warning(errors.Unwrap(err)), nil
	}
	return warnings, err
}

func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}
