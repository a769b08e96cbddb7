package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/alecthomas/kong"

	"dopusk/bundles"
	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

// A site is where one enterprise keeps its rules and its state.
type site struct {
	Rules string `default:"rules" placeholder:"DIR" help:"The rules folder (default: ./rules)."`
	Ref   string `placeholder:"BRANCH" help:"Take the rules from this branch's commits; --rules is then in a git repository, or is a URL."`
	State string `default:"state" placeholder:"DIR" help:"The state folder (default: ./state)."`

	Database         string       `placeholder:"URL" help:"Keep the state in this PostgreSQL, which several servers can share. Needs --files."`
	DatabasePassword passwordFile `name:"database-password-file" placeholder:"FILE" help:"Holds the database's password."`
	Files            string       `placeholder:"PLACE" help:"With --database, where the files are: s3://BUCKET/PREFIX, or a folder that all share."`

	lacksRules bool // with a database, no rules were named and ./rules is missing
	mayStart   bool // the command may be the first to use a database
}

// asGiven notes what the command line leaves unsaid.
func (s site) asGiven(line *kong.Context) site {
	_, err := os.Stat(s.Rules)
	s.lacksRules = s.Database != "" && err != nil && !isGiven(line, "rules")
	return s
}

// starting is for a command that may be a site's first. Any other must not pass a mistyped --database for an empty archive.
func (s site) starting() site {
	s.mayStart = !s.lacksRules
	return s
}

// heedingOnlyStoredRules is for a command that has read --rules itself, and only looks at them.
func (s site) heedingOnlyStoredRules() site {
	s.lacksRules = s.Database != ""
	return s
}

func (s site) options() archive.Options {
	if s.lacksRules {
		s.Rules = ""
	}
	return archive.Options{
		Rules: s.Rules, Ref: s.Ref, State: s.State, Database: s.Database, DatabasePassword: string(s.DatabasePassword), Files: s.Files,
		Existing: !s.mayStart, Log: slog.New(slog.NewTextHandler(os.Stderr, nil)),
	}
}

// hasState leaves a database to be judged when it is opened.
func (s site) hasState() bool { return s.Database != "" || s.Files != "" || archive.Exists(s.State) }

var sourceOp = control.Define("source", func(ctx context.Context, a *archive.Archive, _ struct{}, _ control.Streams) (*bundles.Source, error) {
	return a.Source(ctx)
})

// source reads the rules for a command that needs no state. With none at hand, it takes those in force in the database.
func (s site) source(ctx context.Context) (*bundles.Source, error) {
	if s.lacksRules {
		return do(ctx, s, sourceOp, struct{}{}, nil)
	}
	origin := bundles.Origin{Rules: s.Rules, Ref: s.Ref}
	if origin.IsRemote() {
		dir, err := os.MkdirTemp("", "dopusk-git-")
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(dir)
		origin.Mirror = filepath.Join(dir, "git")
	}
	return origin.Read(ctx)
}

// checkState keeps a mistyped --state from passing for an empty archive.
func (s site) checkState() error {
	if !s.hasState() {
		return fmt.Errorf("there is no state at %s: name yours with --state, or start one with `dopusk import`", s.State)
	}
	return nil
}

// do runs one operation on the site's state, through its server if it has one.
func do[Args, Result any](ctx context.Context, s site, op control.Op[Args, Result], args Args, in io.Reader) (Result, error) {
	return doStreams(ctx, s, op, args, control.Streams{In: in, Out: os.Stdout})
}

func doStreams[Args, Result any](ctx context.Context, s site, op control.Op[Args, Result], args Args, streams control.Streams) (result Result, err error) {
	client, err := control.Connect(ctx, s.options(), os.Stderr)
	if errors.Is(err, archive.ErrNoState) {
		return result, fmt.Errorf("%w: name yours with --database, or start one with `dopusk serve` or `dopusk import --rules DIR`", err)
	} else if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, client.Close()) }()
	var bar progressBar
	defer bar.finish()
	streams.Progress = bar.show
	return op.Do(ctx, client, args, streams)
}
