package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/data/table"
	"dopusk/server/archive"
)

type usageCommand struct {
	Since  since  `env:"-" default:"90d" placeholder:"TIME" help:"From this day (2026-06-01) or time, or so long ago (default: 90d)."`
	Format string `enum:"text,json,xlsx" default:"text" placeholder:"FORMAT" help:"The kind of report: text (the default), json or xlsx."`
}

var usageOp = control.Define("usage", func(ctx context.Context, a *archive.Archive, since time.Time, _ control.Streams) (archive.Usage, error) {
	return a.Usage(ctx, since)
})

func (c usageCommand) Run(ctx context.Context, s site) error {
	if err := s.checkState(); err != nil {
		return err
	}
	if err := checkBookHasFile(c.Format); err != nil {
		return err
	}
	u, err := do(ctx, s, usageOp, c.Since.start, nil)
	if err != nil {
		return err
	}
	if c.Format == "text" {
		_, err = fmt.Print(usageText(u))
		return err
	}
	for _, note := range u.Notes {
		fmt.Fprintln(os.Stderr, note)
	}
	if c.Format == "json" {
		out := json.NewEncoder(os.Stdout)
		out.SetIndent("", "  ")
		return out.Encode(u)
	}
	return table.Write(os.Stdout, table.XLSX, os.TempDir(), func(row func([]string) error) error {
		err := row([]string{"rule", "name", "allow", "covers", "used_by", "last", "only_listed_by", "since", "note"})
		for i := 0; i < len(u.Rules) && err == nil; i++ { // a workbook travels alone, so each row has the notes
			g := u.Rules[i]
			err = row([]string{
				g.Rule, g.Name, string(g.Allow), strconv.Itoa(g.Covers), strconv.Itoa(g.UsedBy), lastUse(g, ""), strconv.Itoa(g.OnlyListed),
				u.Since.Format(time.DateOnly), strings.Join(append(grantNotes(g), u.Notes...), " "),
			})
		}
		return err
	})
}

func usageText(u archive.Usage) string {
	var rows strings.Builder
	columns, unused := tabwriter.NewWriter(&rows, 0, 0, 2, ' ', 0), 0
	fmt.Fprintln(columns, "rule\tallow\tcovers\tused by\tlast\t")
	for _, g := range u.Rules {
		if g.UsedBy == 0 {
			unused++
		}
		fmt.Fprintf(columns, "%s\t%s\t%d\t%d\t%s\t%s\n", g.Rule, g.Allow, g.Covers, g.UsedBy, lastUse(g, "never"), strings.Join(grantNotes(g), " "))
	}
	_ = columns.Flush() // a builder takes every write

	var text strings.Builder
	fmt.Fprintf(&text, "Since %s, nobody used %d of %s.\n", u.Since.Format(time.DateOnly), unused, count(len(u.Rules), "grant"))
	for _, note := range u.Notes {
		fmt.Fprintln(&text, note)
	}
	fmt.Fprintln(&text)
	for row := range strings.Lines(rows.String()) {
		fmt.Fprintln(&text, strings.TrimSpace(row))
	}
	return text.String()
}

func lastUse(g archive.GrantUsage, never string) string {
	if g.Last == nil {
		return never
	}
	return g.Last.Format("2006-01-02 15:04")
}

func grantNotes(g archive.GrantUsage) (notes []string) {
	if !g.Young.IsZero() {
		notes = append(notes, "Counts only from "+g.Young.Format(time.DateOnly)+".")
	}
	if g.OnlyListed > 0 {
		notes = append(notes, count(g.OnlyListed, "user")+" saw its cards only in listings.")
	}
	return notes
}
