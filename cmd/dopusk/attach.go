package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

type attachCommand struct {
	Dir     string `arg:"" help:"A folder tree whose files' names start with designations."`
	DryRun  bool   `help:"Report what would be filed, and store nothing."`
	ByField string `placeholder:"HEADER" help:"Match the names to this field of the cards, such as the inventory number."`
}

var attachOp = control.Define("attach", func(ctx context.Context, a *archive.Archive, o archive.AttachOptions, s control.Streams) (archive.AttachReport, error) {
	return a.Attach(ctx, o, s.Progress)
})

func (c attachCommand) Run(ctx context.Context, s site) error {
	dir, err := filepath.Abs(c.Dir) // the server has another working folder
	if err != nil {
		return err
	}
	if err := s.checkState(); err != nil {
		return err
	}
	report, err := do(ctx, s, attachOp, archive.AttachOptions{Dir: dir, DryRun: c.DryRun, ByField: c.ByField}, nil)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	for _, file := range report.Unmatched {
		fmt.Fprintf(out, "%s: %s\n", printable(filepath.Join(c.Dir, file.Path)), printable(file.Cause))
	}
	if c.DryRun {
		fmt.Fprint(out, "dry run, nothing stored: ")
	}
	fmt.Fprintf(out, "%d attached, %d replaced, %d unchanged, %d not matched\n", report.Attached, report.Replaced, report.Unchanged, len(report.Unmatched))
	if err := out.Flush(); err != nil || len(report.Unread) == 0 {
		return err
	}
	for _, file := range report.Unread {
		fmt.Fprintf(os.Stderr, "%s: %s\n", printable(filepath.Join(c.Dir, file.Path)), file.Cause)
	}
	return fmt.Errorf("%d could not be read: mend that, and run the command again", len(report.Unread))
}

// printable quotes text that would break a line or drive the terminal.
func printable(text string) string {
	for _, r := range text {
		if !strconv.IsGraphic(r) {
			return strconv.QuoteToGraphic(text)
		}
	}
	return text
}
