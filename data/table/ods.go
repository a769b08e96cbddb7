package table

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"slices"

	"dopusk/data/table/internal/xmlscan"
)

const odsContentPart = "content.xml"

// An odsBook is an OpenDocument spreadsheet. All its sheets are in one part, which it reads from the start
// again only to go back.
type odsBook struct {
	ctx   context.Context // a pass over other sheets may be long
	file  *zip.File
	names []string

	part   io.ReadCloser
	in     *xmlscan.Scanner
	passed int // the sheets that have started
}

func (b *odsBook) sheetNames() []string { return b.names }

func (b *odsBook) close() error {
	if b.part == nil {
		return nil
	}
	return b.part.Close()
}

func (b *odsBook) open(p parts) error {
	err := p.eachElement("meta-inf/manifest.xml", func(in *xmlscan.Scanner) error {
		if string(in.Name) == "encryption-data" {
			return needsPassword()
		}
		return nil
	})
	if b.file = p[odsContentPart]; err != nil {
		return err
	} else if b.file == nil {
		return needsPassword()
	}
	if err := b.rewind(); err != nil {
		return err
	}
	for b.nextSheet() {
		name := b.in.Attr("name")
		if len(b.names) == maxSheets || len(name) > maxNameBytes {
			return tooManyParts()
		}
		b.names = append(b.names, string(name))
	}
	for b.in.Next() { // the zip's checksum is compared at the end
	}
	if err := b.fault(); err != nil || b.names != nil {
		return err
	}
	return fatal(0, "table.NotSpreadsheet", saveAs)
}

func (b *odsBook) Read(p []byte) (int, error) {
	if err := b.ctx.Err(); err != nil {
		return 0, err
	}
	return b.part.Read(p)
}

// rewind goes to the element that holds the sheets, or to the end if there is none.
func (b *odsBook) rewind() error {
	part, err := b.file.Open()
	if err != nil {
		return damaged(err)
	}
	err = b.close()
	b.part, b.in, b.passed = part, xmlscan.New(b), 0
	for b.in.Next() && (b.in.Depth() != sheetDepth-1 || string(b.in.Name) != "spreadsheet") {
	}
	return err
}

// sheetDepth is that of document-content/body/spreadsheet/table.
const sheetDepth = 4

func (b *odsBook) nextSheet() bool {
	for b.in.Child(sheetDepth - 1) {
		if string(b.in.Name) == "table" {
			b.passed++
			return true
		}
	}
	return false
}

func (b *odsBook) fault() error {
	if err := b.in.Err(); err != nil && b.ctx.Err() == nil {
		return damagedPart(b.file, err)
	}
	return b.ctx.Err()
}

func (b *odsBook) rows(name string) (storedRows, error) { return b.reader(name) }

// reader ends the use of the one before it.
func (b *odsBook) reader(name string) (*odsRows, error) {
	n := slices.Index(b.names, name)
	if n < b.passed {
		if err := b.rewind(); err != nil {
			return nil, err
		}
	}
	for b.passed <= n && b.nextSheet() {
	}
	return &odsRows{book: b, in: b.in}, b.fault()
}

func (b *odsBook) survey(_ context.Context, name string, progress func(done, total int64)) (survey, error) {
	r, err := b.reader(name)
	if err != nil {
		return survey{}, err
	}
	r.survey = new(survey)
	for told := int64(0); err == nil; {
		if done := b.in.Offset(); done > told+1<<20 && progress != nil {
			told = done
			progress(done, int64(b.file.UncompressedSize64))
		}
		err = r.readRow()
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return *r.survey, err
}
