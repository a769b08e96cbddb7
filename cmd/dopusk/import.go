package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/data/access"
	"dopusk/data/table"
	"dopusk/server/archive"
)

type importCommand struct {
	File     string   `arg:"" help:"The table as CSV, TSV, XLSX, XLS or ODS, or - for stdin."`
	Label    string   `placeholder:"L" help:"The label of new cards whose row gives none."`
	DryRun   bool     `help:"Report what would change, and store nothing."`
	SkipBad  bool     `help:"Store the good cards even if some rows are bad."`
	Encoding string   `placeholder:"NAME" help:"The encoding of a text file that does not show it, such as windows-1251 or cp866."`
	Sheet    string   `placeholder:"NAME" help:"The sheet of a workbook in which several have a table."`
	Column   []string `sep:"none" placeholder:"NAME=HEADER" help:"Says which column a header is, as in designation=Шифр. Repeatable."`

	ShowAccess bool `help:"Also print who gains and loses how many cards. Use it with --dry-run."`
}

var importOp = control.Define("import", func(ctx context.Context, a *archive.Archive, o archive.ImportOptions, s control.Streams) (archive.ImportReport, error) {
	return a.Import(ctx, s.In, o, s.Progress)
})

func (c importCommand) Run(ctx context.Context, s site) error {
	columns, err := table.ParseColumns(c.Column)
	if err != nil {
		return err
	}
	file, err := openInput(c.File)
	if err != nil {
		return err
	}
	defer file.Close()
	report, err := do(ctx, s.starting(), importOp, archive.ImportOptions{
		Label: c.Label, DryRun: c.DryRun, SkipBad: c.SkipBad, Encoding: c.Encoding, Sheet: c.Sheet, Columns: &columns,
		Access: c.ShowAccess,
	}, file)
	if err != nil {
		return err
	}
	if err := printMessages(c.File, report); err != nil {
		return err
	}
	switch {
	case report.NoHeader:
		return fmt.Errorf("nothing was imported from %s: if a column has the designations, say which with --column designation=HEADER", c.File)
	case !report.Accepted && report.Rows == 0:
		return fmt.Errorf("nothing was imported from %s", c.File)
	case !report.Accepted:
		return fmt.Errorf("nothing was imported: %s of %d; mend the table, or leave such rows out with --skip-bad", count(report.Bad, "bad row"), report.Rows)
	case c.DryRun:
		fmt.Print("dry run, nothing stored: ")
	}
	_, err = fmt.Printf("%s: %d new, %d changed, %d unchanged, %d skipped; %d repaired, %d unclassified\n",
		count(report.Rows, "row"), report.New, report.Changed, report.Unchanged, report.Bad, report.Repaired, report.Unclassified)
	if err == nil && report.Access != nil {
		_, err = fmt.Print(accessText(report.Access))
	}
	return err
}

func accessText(impact *archive.Impact) string {
	var text strings.Builder
	for _, group := range impact.Groups {
		var changes []string
		for i, action := range access.Ladder {
			if group.Gains[i]+group.Loses[i] > 0 {
				changes = append(changes, fmt.Sprintf("%s +%d -%d", action, group.Gains[i], group.Loses[i]))
			}
		}
		fmt.Fprintf(&text, "%s: %s\n", strings.Join(changes, ", "), strings.Join(group.Users, ", "))
	}
	return cmp.Or(text.String(), "nobody's access changes\n")
}

func printMessages(file string, report archive.ImportReport) error {
	messages := bufio.NewWriter(os.Stderr)
	for _, note := range report.Notes {
		fmt.Fprintf(messages, "%s: %s\n", file, note)
	}
	for _, warning := range report.Warnings {
		warning.Message = "warning: " + warning.Message
		fmt.Fprintln(messages, warning.In(file))
	}
	if more := report.Warned - len(report.Warnings); more > 0 {
		fmt.Fprintf(messages, "and %s\n", count(more, "more warning"))
	}
	for _, problem := range report.Problems {
		fmt.Fprintln(messages, problem.In(file))
	}
	if more := report.Bad - len(report.Problems); more > 0 {
		fmt.Fprintf(messages, "and %d more\n", more)
	}
	return messages.Flush()
}

func openInput(name string) (*os.File, error) {
	if name == "-" {
		return os.Stdin, nil
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, and a file belongs here", name)
	}
	return os.Open(name)
}
