package table

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"dopusk/internal/message"
)

const maxSheets = 4096

// A workbook is an XLSX, XLS or ODS file.
type workbook interface {
	sheetNames() []string
	rows(name string) (storedRows, error)
	survey(ctx context.Context, name string, progress func(done, total int64)) (survey, error)
	close() error
}

// storedRows gives in order the rows that a sheet stores, each cell as it is shown, and then [io.EOF].
type storedRows interface {
	next() (Row, error)
	close() error
}

// openBook opens the sheet that has the table. The file is a zip archive or a compound file.
func openBook(ctx context.Context, content *io.SectionReader, options Options, note noter) (_ source, err error) {
	var b workbook
	defer func() {
		if fault := recover(); fault != nil { // the libraries trust some of a file's numbers
			err = damaged(fault)
		}
		if err != nil {
			err = cmp.Or(ctx.Err(), err)
		}
		if err != nil && b != nil {
			err = errors.Join(err, b.close())
		}
	}()
	if b, err = bookIn(ctx, content, options, note); err != nil {
		return nil, err
	}
	s := &sheet{book: b, allowance: allowanceFor(content.Size())}
	name, err := chooseSheet(b, options, s.allowance)
	if err != nil {
		return nil, err
	}
	if len(b.sheetNames()) > 1 {
		note("table.ReadSheet", name)
	}
	if s.survey, err = b.survey(ctx, name, options.Surveyed); err != nil {
		return nil, err
	}
	slices.SortFunc(s.merges, func(a, b area) int { return cmp.Compare(a.top, b.top) })
	if s.hiddenRows > 0 {
		note("table.HiddenRows", s.hiddenRows)
	}
	if s.rows, err = b.rows(name); err != nil {
		return nil, err
	}
	return s, nil
}

// bookIn may return a workbook with an error, and it must then be closed too.
func bookIn(ctx context.Context, content *io.SectionReader, options Options, note noter) (workbook, error) {
	magic := make([]byte, len(compoundMagic))
	if _, err := content.ReadAt(magic, 0); err == nil && string(magic) == compoundMagic {
		b := &xlsBook{strings: sharedStrings{scratch: options.Scratch}}
		return b, b.open(content, options.Encoding, note)
	}
	p, err := openParts(content)
	switch {
	case err != nil:
		return nil, err
	case p[workbookPart] != nil:
		b := &xlsxBook{strings: sharedStrings{scratch: options.Scratch}}
		return b, b.open(ctx, p)
	case p[odsContentPart] != nil, p["encrypted-package"] != nil:
		b := &odsBook{ctx: ctx}
		return b, b.open(p)
	case p["xl/workbook.bin"] != nil:
		return nil, fatal(0, "table.XLSB", saveAs)
	}
	return nil, fatal(0, "table.Zip", saveAs)
}

func chooseSheet(b workbook, options Options, allowed *allowance) (string, error) {
	names := b.sheetNames()
	if options.Sheet != "" {
		if slices.Contains(names, options.Sheet) {
			return options.Sheet, nil
		}
		if i := slices.IndexFunc(names, func(name string) bool { return Fold(name) == Fold(options.Sheet) }); i >= 0 {
			return names[i], nil
		}
		return "", fatal(0, "table.NoSheet", options.Sheet, listed(names))
	}
	switch len(names) {
	case 0:
		return "", fatal(0, "table.Empty")
	case 1:
		return names[0], nil
	}
	if options.Key == nil {
		return fullestSheet(b, allowed), nil
	}
	var headed []string
	var unread error // may be why no header is found
	for _, name := range names {
		switch err := lookForHeader(b, name, options.Key, allowed); {
		case err == nil:
			headed = append(headed, name)
		case unread == nil && !LacksHeader(err):
			unread = err
		}
	}
	switch {
	case len(headed) == 0:
		return "", cmp.Or[error](unread, noHeader(0, "table.NoHeaderOnSheets", key(options.Key).names(), listed(names)))
	case len(headed) == 1:
		return headed[0], nil
	}
	return "", fatal(0, "table.SeveralSheets", listed(headed))
}

func lookForHeader(b workbook, name string, k key, allowed *allowance) error {
	rows, err := b.rows(name)
	if err != nil {
		return err
	}
	defer rows.close()
	_, _, err = k.findHeader(&sheet{rows: rows, allowance: allowed})
	return err
}

func listed(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return strings.Join(quoted, ", ")
}

func damaged(cause any) Problem {
	return fatal(0, "table.Damaged", message.Concat(cause))
}

func damagedPart(part *zip.File, cause error) Problem {
	return damaged(message.Concat(part.Name, ", ", cause))
}
