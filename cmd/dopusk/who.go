package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"

	"dopusk/data/table"
	"dopusk/server/archive"
)

type whoCommand struct {
	inquiryArgs
	Format string `enum:"text,csv,xlsx,json" default:"text" placeholder:"FORMAT" help:"text (the default), csv, xlsx or json."`
}

var whoOp = defineExamination("who", (*archive.Examiner).Who)

func (c whoCommand) Run(ctx context.Context, s site) error {
	if err := checkBookHasFile(c.Format); err != nil {
		return err
	}
	roster, err := whoOp(ctx, s, c.Under, c.inquiry())
	if err != nil {
		return err
	}
	c.note(s, roster.Examined)
	noteContext(roster.LacksContext)
	notePast(roster.Past)
	switch c.Format {
	case "json":
		return printIndented(roster.Logins())
	case "text":
		return c.print(roster)
	}
	return roster.WriteTable(os.Stdout, table.Format(c.Format))
}

func (c whoCommand) print(roster archive.Roster) error {
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, h := range roster.Holders {
		fmt.Fprintf(out, "%s\t%s\t%s\t%s\n", h.Login, cmp.Or(oneLine(h.Name), "-"), h.Position, strings.Join(h.Grants, ", "))
	}
	err := out.Flush()
	if roster.Registered {
		fmt.Fprintf(os.Stderr, "%s may %s %s.\n", count(len(roster.Holders), "user"), verbOf(c.Action), roster.Document.Designation)
	}
	return err
}

func checkBookHasFile(format string) error {
	if table.Format(format) == table.XLSX && term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("a workbook is not text: send it to a file, by adding `> review.xlsx`")
	}
	return nil
}
