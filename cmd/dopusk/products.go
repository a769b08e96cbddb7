package main

import (
	"context"
	"errors"

	"dopusk/data/parts"
)

type productsCommand struct {
	Import productsImportCommand `cmd:"" help:"Write products and their parts from a bill of materials."`
}

type productsImportCommand struct {
	File     string `arg:"" help:"The bill of materials as CSV, TSV, XLSX, XLS or ODS."`
	DryRun   bool   `help:"Report what would change, and write nothing."`
	AddOnly  bool   `help:"Keep the parts that the file does not list."`
	Encoding string `placeholder:"NAME" help:"The encoding of a text file that does not show it, such as windows-1251 or cp866."`
	Sheet    string `placeholder:"NAME" help:"The sheet of a workbook in which several have a table."`

	WholeColumn     int `group:"A file with no header row" placeholder:"N" help:"The column of the whole, from 1."`
	PartColumn      int `group:"A file with no header row" placeholder:"N" help:"The column of the part."`
	WholeNameColumn int `group:"A file with no header row" placeholder:"N" help:"The column of the whole's name."`
	PartNameColumn  int `group:"A file with no header row" placeholder:"N" help:"The column of the part's name."`
}

func (c productsImportCommand) columns() parts.Columns {
	return parts.Columns{Whole: c.WholeColumn, Part: c.PartColumn, WholeName: c.WholeNameColumn, PartName: c.PartNameColumn}
}

func (c productsImportCommand) Validate() error {
	if n := c.columns(); n != (parts.Columns{}) && (n.Part < 1 || min(n.Whole, n.WholeName, n.PartName) < 0) {
		return errors.New("columns count from 1, and --part-column must be among them")
	}
	return nil
}

func (c productsImportCommand) Run(ctx context.Context, s site) error {
	rules, err := s.folder()
	if err != nil {
		return err
	}
	bill, err := parts.Read(ctx, parts.Source{File: c.File, Encoding: c.Encoding, Sheet: c.Sheet, Columns: c.columns()})
	if err != nil {
		return notWritten(err)
	}
	plan, err := bill.Plan(rules.Files, c.AddOnly)
	if err != nil {
		return notWritten(err)
	}
	return rewrite(plan).do(ctx, rules, c.DryRun)
}
