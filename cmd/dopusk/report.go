package main

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/data/table"
	"dopusk/server/archive"
)

type reportCommand struct {
	User   string `arg:"" help:"The login."`
	Format string `enum:"text,csv,xlsx" default:"text" placeholder:"FORMAT" help:"A summary as text (the default), or each card as csv or xlsx."`
	occasionFlags
}

var reportOp = control.Define("report", func(ctx context.Context, a *archive.Archive, job reportJob, s control.Streams) (archive.Review, error) {
	review, err := a.Review(ctx, job.User, job.When)
	if err == nil && job.Format != "text" {
		err = a.ReviewTable(ctx, job.User, job.When, s.Out, job.Format, s.Progress)
	}
	return review, err
})

type reportJob struct {
	User   string
	When   archive.Occasion
	Format table.Format
}

func (c reportCommand) Run(ctx context.Context, s site) error {
	if err := s.checkState(); err != nil {
		return err
	}
	if err := checkBookHasFile(c.Format); err != nil {
		return err
	}
	review, err := do(ctx, s, reportOp, reportJob{c.User, archive.Occasion(c.occasionFlags), table.Format(c.Format)}, nil)
	if err != nil {
		return err
	}
	noteContext(review.LacksContext)
	notePast(review.Past)
	if c.Format == "text" {
		_, err = fmt.Print(reviewText(review))
	}
	return err
}

func reviewText(r archive.Review) string {
	var text strings.Builder
	fmt.Fprintf(&text, "User: %s\nOn %s, under revision %s, with %s in the catalog.\n\n", personText(r.User), r.Date, r.Revision, count(r.Cards, "card"))
	if r.User.Disabled {
		return text.String() + "The user is disabled, and can reach nothing.\n"
	}
	counts := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(counts, "action\t%s\ttotal\t\n", strings.Join(r.Labels, "\t"))
	for _, row := range r.Counts {
		fmt.Fprintf(counts, "%s\t", row.Action)
		for _, n := range row.ByLabel {
			fmt.Fprintf(counts, "%d\t", n)
		}
		fmt.Fprintf(counts, "%d\t\n", row.Total)
	}
	_ = counts.Flush() // a builder takes every write

	writeReviewed(&text, r.Rules, "allow", "Grants", "opens %d of the %d that it covers")
	writeReviewed(&text, r.Rules, "deny", "Denials", "overrules a grant on %d of the %d that it covers")
	return text.String()
}

func writeReviewed(text *strings.Builder, rules []archive.ReviewedRule, effect, heading, cards string) {
	fmt.Fprintf(text, "\n%s in force:\n", heading)
	empty := text.Len()
	for _, rule := range rules {
		if rule.Effect == effect {
			writeGround(text, rule.Ground, fmt.Sprintf(cards, rule.Reaches, rule.Covers))
		}
	}
	if text.Len() == empty {
		text.WriteString("  none\n")
	}
}
