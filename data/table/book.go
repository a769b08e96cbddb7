package table

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// shortDate stands for the date format that follows the reader's own settings. This is how it shows in Russia.
const shortDate = "dd.mm.yyyy"

func openBook(ctx context.Context, path string, content *io.SectionReader, options Options, note noter) (_ source, err error) {
	parts, err := openParts(content)
	if err != nil {
		return nil, err
	}
	var book *excelize.File
	defer func() {
		if fault := recover(); fault != nil { // the library trusts some of a file's numbers
			err = damaged(fault)
		}
		if err != nil && book != nil {
			err = errors.Join(err, book.Close())
		}
	}()
	book, err = excelize.OpenFile(path, excelize.Options{
		TmpDir: options.Scratch, UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxPartInMemory, ShortDatePattern: shortDate,
	})
	if err != nil {
		return nil, damaged(err)
	}
	name, err := chooseSheet(book, options)
	if err != nil {
		return nil, err
	}
	if len(book.GetSheetList()) > 1 {
		note("read the sheet %q", name)
	}
	s := &sheet{book: book}
	if s.survey, err = surveySheet(ctx, parts, name, options.Surveyed); err != nil {
		return nil, err
	}
	if s.hiddenRows > 0 {
		note("hidden rows are read like the others: %d of them", s.hiddenRows)
	}
	if s.rows, err = book.Rows(name); err != nil {
		return nil, damaged(err)
	}
	return s, nil
}

func chooseSheet(book *excelize.File, options Options) (string, error) {
	names := book.GetSheetList()
	if options.Sheet != "" {
		if slices.Contains(names, options.Sheet) {
			return options.Sheet, nil
		}
		if i := slices.IndexFunc(names, func(name string) bool { return Fold(name) == Fold(options.Sheet) }); i >= 0 {
			return names[i], nil
		}
		return "", fatal(0, "the workbook has no sheet %q, only %s", options.Sheet, listed(names))
	}
	if len(names) == 1 {
		return names[0], nil
	}
	headed := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !hasHeader(book, name, options.Key) })
	switch len(headed) {
	case 0:
		return "", fatal(0, "%s on any of the sheets %s", key(options.Key).missing(), listed(names))
	case 1:
		return headed[0], nil
	}
	return "", fatal(0, "the sheets %s each have a table: choose one with --sheet", listed(headed))
}

func hasHeader(book *excelize.File, name string, k key) bool {
	rows, err := book.Rows(name)
	if err != nil { // a chart
		return false
	}
	defer rows.Close()
	_, _, err = k.findHeader(&sheet{rows: rows})
	return err == nil
}

func listed(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return strings.Join(quoted, ", ")
}

func damaged(cause any) Problem {
	return fatal(0, "the workbook is damaged or cut short (%v): open it in a spreadsheet, and save it again", cause)
}
