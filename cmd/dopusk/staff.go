package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"dopusk/bundles"
	"dopusk/data/edit"
	"dopusk/data/staff"
	"dopusk/data/table"
)

type staffCommand struct {
	Import staffImportCommand `cmd:"" help:"Write users, positions and groups from a table, an LDIF file or an LDAP server."`
}

type staffImportCommand struct {
	Source          string `arg:"" help:"A CSV, XLSX, XLS, ODS or LDIF file, or ldap[s]://HOST/BASE-DN."`
	DryRun          bool   `help:"Report what would change, and write nothing."`
	SourceName      string `placeholder:"NAME" help:"Tells this source's people from another's (default: table, or ldap)."`
	DefaultPosition string `default:"unassigned" placeholder:"ID" help:"The position of people who have none (default: unassigned)."`
	DefaultGroup    string `default:"unassigned" placeholder:"ID" help:"The group of people who have none (default: unassigned)."`
	MaxDisabled     int    `default:"10" placeholder:"PERCENT" help:"The share of the source's people that one run may disable (default: 10)."`

	Encoding string   `group:"Tables" placeholder:"NAME" help:"The encoding of a text file that does not show it, such as windows-1251 or cp866."`
	Sheet    string   `group:"Tables" placeholder:"NAME" help:"The sheet of a workbook in which several have a table."`
	Column   []string `group:"Tables" sep:"none" placeholder:"NAME=HEADER" help:"Says which column a header is, as in login=Учётка. Repeatable."`

	LoginAttribute   string `group:"Directories" placeholder:"NAME" help:"The attribute that holds the login (default: sAMAccountName, or else uid)."`
	SkipReferrals    bool   `group:"Directories" help:"Leave out the parts of the directory that other servers hold."`
	BindDN           string `group:"Directories" placeholder:"DN" help:"The account to read the server as."`
	BindPasswordFile string `group:"Directories" placeholder:"FILE" help:"Holds its password; or put the password in DOPUSK_BIND_PASSWORD."`
	StartTLS         bool   `group:"Directories" help:"Encrypt an ldap:// connection."`
	CAFile           string `group:"Directories" placeholder:"PEM" help:"The authorities to trust in place of the system's."`
	Filter           string `group:"Directories" placeholder:"FILTER" help:"Take only the people who match this LDAP filter."`
}

func (c staffImportCommand) Validate() error {
	if c.MaxDisabled < 0 || c.MaxDisabled > 100 {
		return errors.New("--max-disabled is a percentage, from 0 to 100")
	}
	if c.DefaultPosition == "" || c.DefaultGroup == "" {
		return errors.New("--default-position and --default-group cannot be empty")
	}
	return nil
}

func (c staffImportCommand) Run(ctx context.Context, s site) error {
	rules, err := s.folder()
	if err != nil {
		return err
	}
	columns, err := table.ParseColumns(c.Column)
	if err != nil {
		return err
	}
	roster, err := staff.Read(ctx, staff.Source{
		Place: c.Source, Name: c.SourceName, Encoding: c.Encoding, Sheet: c.Sheet, Columns: &columns, LoginAttribute: c.LoginAttribute, SkipReferrals: c.SkipReferrals,
		Server: staff.Server{
			BindDN: c.BindDN, Password: os.Getenv("DOPUSK_BIND_PASSWORD"), PasswordFile: c.BindPasswordFile,
			StartTLS: c.StartTLS, CAFile: c.CAFile, Filter: c.Filter,
		},
	})
	if err != nil {
		return notWritten(err)
	}
	plan, err := roster.Plan(rules.Files, staff.Options{DefaultPosition: c.DefaultPosition, DefaultGroup: c.DefaultGroup, MaxDisabled: c.MaxDisabled})
	if err != nil {
		return notWritten(err)
	}
	return rewrite(plan).do(ctx, rules, c.DryRun)
}

// folder reads rules that are to be written back.
func (s site) folder() (*bundles.Source, error) {
	if s.Ref != "" {
		return nil, errors.New("this command writes to a folder: name a checked-out one with --rules, and leave out --ref")
	}
	return bundles.ReadFolder(s.Rules)
}

// A rewrite is the plan of either import into the rules.
type rewrite struct {
	Ops     []edit.Op
	Changes []string
	Notes   []string
	Summary string
}

func (r rewrite) do(ctx context.Context, rules *bundles.Source, dryRun bool) error {
	for _, note := range r.Notes {
		fmt.Fprintln(os.Stderr, note)
	}
	files, err := edit.Apply(rules.Files, r.Ops...)
	if err != nil {
		return notWritten(err)
	}
	next := func(context.Context) (*bundles.Source, error) { return rules.With(files), nil }
	report, err := bundles.Check{Read: next, Now: time.Now(), AnyDay: true, Before: rules}.Run(ctx)
	if err != nil {
		return err
	}
	if !report.OK {
		return fmt.Errorf("%s\nnothing was written: the rules would not pass `dopusk check`", report.Messages())
	}
	for _, warning := range report.Warnings {
		if strings.HasSuffix(warning.Kind, "-test") || warning.Kind == "excused-invariant" {
			fmt.Fprintf(os.Stderr, "%s: warning: %s\n", warning.Place, warning.Message)
		}
	}
	if dryRun {
		r.Summary = "dry run, nothing written: " + r.Summary
	} else if err := rules.WriteBack(files); err != nil {
		return err
	}
	_, err = fmt.Println(strings.Join(append(r.Changes, r.Summary), "\n"))
	return err
}

func notWritten(cause error) error { return fmt.Errorf("%w\nnothing was written", cause) }
