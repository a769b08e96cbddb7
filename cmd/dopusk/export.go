package main

import (
	"context"
	"errors"
	"os"

	"golang.org/x/term"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/data/table"
	"dopusk/server/archive"
)

type exportCommand struct {
	Format table.Format `enum:"csv,xlsx,postgres" default:"csv" placeholder:"FORMAT" help:"The kind of file: csv (the default), xlsx, or postgres for a psql script."`
}

var exportOp = control.Define("export", func(ctx context.Context, a *archive.Archive, format table.Format, s control.Streams) (int, error) {
	return a.Export(ctx, s.Out, format, s.Progress)
})

func (c exportCommand) Run(ctx context.Context, s site) error {
	if c.Format == table.XLSX && term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("a workbook is not text: send it to a file, as in `dopusk export --format xlsx > cards.xlsx`")
	}
	_, err := do(ctx, s, exportOp, c.Format, nil)
	return err
}
