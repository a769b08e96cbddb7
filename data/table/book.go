package table

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"dopusk/internal/message"
)

// A book is what the sheets of a workbook share.
type book struct {
	contents
	strings sharedStrings
	styles  *styles
}

func openBook(ctx context.Context, content *io.SectionReader, options Options, note noter) (_ source, err error) {
	parts, err := openParts(content)
	if err != nil {
		return nil, err
	}
	b := &book{strings: sharedStrings{scratch: options.Scratch}}
	defer func() {
		if fault := recover(); fault != nil { // the library trusts some of a file's numbers
			err = damaged(fault)
		}
		if err != nil {
			err = errors.Join(err, b.strings.close())
		}
	}()
	if b.contents, err = parts.contents(); err != nil {
		return nil, damaged(err)
	}
	if b.styles, err = openStyles(parts, b.Properties.Date1904); err != nil {
		return nil, damaged(err)
	}
	if err := b.strings.load(ctx, parts); err != nil {
		return nil, err
	}
	name, err := b.chooseSheet(options)
	if err != nil {
		return nil, err
	}
	if len(b.Sheets) > 1 {
		note("table.ReadSheet", name)
	}
	s := &sheet{}
	if s.survey, err = b.surveySheet(ctx, name, options.Surveyed); err != nil {
		return nil, err
	}
	if s.hiddenRows > 0 {
		note("table.HiddenRows", s.hiddenRows)
	}
	if s.rows, err = b.rows(name); err != nil {
		return nil, err
	}
	return s, nil
}

func (b *book) chooseSheet(options Options) (string, error) {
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
	if len(names) == 1 {
		return names[0], nil
	}
	headed := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !b.hasHeader(name, options.Key) })
	switch len(headed) {
	case 0:
		return "", fatal(0, "table.NoHeaderOnSheets", key(options.Key).names(), listed(names))
	case 1:
		return headed[0], nil
	}
	return "", fatal(0, "table.SeveralSheets", listed(headed))
}

func (b *book) hasHeader(name string, k key) bool {
	rows, err := b.rows(name)
	if err != nil {
		return false
	}
	defer rows.part.Close()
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
	return fatal(0, "table.Damaged", message.Concat(cause))
}

func damagedPart(part *zip.File, cause error) Problem {
	return damaged(message.Concat(part.Name, ", ", cause))
}
