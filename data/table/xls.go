package table

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/richardlehane/mscfb"
	"golang.org/x/text/encoding/charmap"

	"dopusk/data/table/internal/biff"
	"dopusk/internal/message"
)

const (
	compoundMagic = "\xd0\xcf\x11\xe0"

	maxXLS = 64 << 20 // bytes of records, which are held in memory; a sheet has at most 65,536 rows

	// maxCompoundListing is some 2,000 streams. The library's memory grows as the square of their number.
	maxCompoundListing = 256 << 10
)

// An xlsBook is a workbook of Excel 95 to 2003.
type xlsBook struct {
	stream  []byte
	names   []string
	starts  []int            // of each sheet in the stream
	page    *charmap.Charmap // of the texts of Excel 95; nil for a later one
	strings sharedStrings
	styles  *styles
}

func (b *xlsBook) sheetNames() []string { return b.names }

func (b *xlsBook) close() error { return b.strings.close() }

func (b *xlsBook) open(content *io.SectionReader, encoding string, note noter) (err error) {
	if b.stream, err = workbookStream(content); err != nil {
		return err
	}
	const biff5, biff8 = 0x500, 0x600
	first, _, _ := biff.Cut(b.stream)
	switch version := first.Int(2); {
	case first.Kind != biff.BOF || version != biff5 && version != biff8:
		return fatal(0, "table.OldWorkbook", saveAs)
	case version == biff5:
		c, err := b.findCodePage(encoding)
		if err != nil {
			return err
		}
		b.page = c.page
		note("table.Encoding", c.name)
	}
	var list styleList
	err = b.eachRecord(0, len(b.stream), func(r *biff.Record, _ int) error { return b.readGlobal(r, &list) })
	if err := cmp.Or(err, b.strings.flush()); err != nil {
		return err
	}
	b.styles, err = list.open()
	return err
}

func workbookStream(content *io.SectionReader) ([]byte, error) {
	listing := &rationed{content, maxCompoundListing}
	compound, err := mscfb.New(listing)
	if err := listing.lift(err); err != nil {
		return nil, err
	}
	named := func(name string) *mscfb.File {
		if i := slices.IndexFunc(compound.File, func(f *mscfb.File) bool { return len(f.Path) == 0 && strings.EqualFold(f.Name, name) }); i >= 0 {
			return compound.File[i]
		}
		return nil
	}
	file := cmp.Or(named("Workbook"), named("Book"))
	switch {
	case named("EncryptedPackage") != nil:
		return nil, needsPassword()
	case file == nil:
		return nil, fatal(0, "table.NotSpreadsheet", saveAs)
	case file.Size > content.Size():
		return nil, damaged(io.ErrUnexpectedEOF)
	case file.Size > maxXLS:
		return nil, fatal(0, "table.LargeXLS", maxXLS>>20, saveAs)
	}
	stream := make([]byte, file.Size)
	if _, err := io.ReadFull(file, stream); err != nil {
		return nil, damaged(err)
	}
	return stream, nil
}

// eachRecord visits the records of the workbook's own part or of a sheet, without those of the charts in it.
func (b *xlsBook) eachRecord(start, end int, visit func(r *biff.Record, at int) error) error {
	var r biff.Record
	for rest, depth, ok := b.stream[start:end], 0, false; ; {
		at := end - len(rest)
		r, rest, ok = biff.Cut(rest)
		switch {
		case !ok, depth == 0 && r.Kind != biff.BOF:
			return badRecord(at)
		case r.Kind == biff.BOF:
			depth++
		case r.Kind == biff.EOF:
			if depth--; depth == 0 {
				return nil
			}
		case depth == 1:
			if err := visit(&r, at); err != nil {
				return err
			} else if r.Short {
				return badRecord(at)
			}
		}
	}
}

func badRecord(at int) Problem { return damaged(message.New("table.BadRecord", at)) }

func (b *xlsBook) readGlobal(r *biff.Record, list *styleList) (err error) {
	switch r.Kind {
	case biff.FilePass:
		return needsPassword()
	case biff.Date1904:
		list.date1904 = r.Int(2) != 0
	case biff.Format:
		id, lengthSize := r.Int(2), 2
		if b.page != nil {
			lengthSize = 1
		}
		return list.addCode(id, b.text(r, lengthSize))
	case biff.XF:
		r.Skip(2)
		return list.addStyle(r.Int(2))
	case biff.BoundSheet:
		start, isWorksheet := r.Int(4), r.Int(2)>>8 == 0
		if len(b.names) == maxSheets {
			return tooManyParts()
		}
		if r.Short = r.Short || start > len(b.stream) || slices.Contains(b.starts, start); isWorksheet {
			b.names, b.starts = append(b.names, b.text(r, 1)), append(b.starts, start)
		}
	case biff.SST:
		r.Skip(4)
		var text []byte
		for n := r.Int(4); n > 0 && r.More() && err == nil; n-- { // some programs count more than they write
			text = r.Text(text[:0], 2)
			err = b.strings.add(text)
		}
	}
	return err
}

func (b *xlsBook) text(r *biff.Record, lengthSize int) string {
	if b.page == nil {
		return string(r.Text(nil, lengthSize))
	}
	text, _ := b.page.NewDecoder().Bytes(r.Bytes(lengthSize)) // every byte stands for something
	return string(text)
}

// findCodePage trusts the texts more than a Western code page: Russian programs name that one, or none, for their own.
func (b *xlsBook) findCodePage(given string) (coding, error) {
	if c, known := namedCoding(given); known && c.page != nil {
		return c, nil
	} else if given != "" {
		return c, fatal(0, "table.NeedsCodePage", given)
	}
	var texts bytes.Buffer
	stated := 0
	for r, rest, ok := biff.Cut(b.stream); ok && texts.Len() < 1<<20; r, rest, ok = biff.Cut(rest) {
		switch r.Kind {
		case biff.FilePass:
			return coding{}, needsPassword()
		case biff.CodePage:
			stated = r.Int(2)
		case biff.Label, biff.RString:
			r.Skip(6)
			texts.Write(append(r.Bytes(2), '\n'))
		}
	}
	const western = 1252
	c, known := namedCoding("cp" + strconv.Itoa(stated))
	if known && stated != western {
		return c, nil
	}
	ascii := !bytes.ContainsFunc(texts.Bytes(), func(r rune) bool { return r > 127 })
	if c, err := codingByEvidence(&texts); err == nil && c.page != nil {
		return c, nil
	} else if !ascii {
		return c, fatal(0, "table.UnclearCodePage")
	}
	c, _ = namedCoding("cp1251")
	return c, nil
}
