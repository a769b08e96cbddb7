package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	// shortDate stands for the date format that follows the reader's own settings. This is how it shows in Russia.
	shortDate = "dd.mm.yyyy"

	maxCached, maxCachedSize = 1 << 16, 64 // values, and bytes in each

	// anyText stands for a cell's text. It is a code that Unicode gives to no character.
	anyText = "\U0010ffff"

	oneCellPart = "xl/worksheets/sheet1.xml"
)

// styles show values as a workbook's number formats say. The library does the formatting, in a workbook that has
// the same styles and one cell. That is slow, so it is asked as seldom as possible.
type styles struct {
	book    *excelize.File
	formats []*numberFormat // by style; nil where values show as they are
	cache   map[formatted]string
}

type numberFormat struct {
	style      int      // one that has this format
	size       int      // of its code
	general    bool     // it leaves a short whole number as it is
	aroundText []string // what it shows before, between and after copies of a text; nil until needed
}

type formatted struct {
	format      *numberFormat
	kind, value string
}

func openStyles(p parts, date1904 bool) (*styles, error) {
	content, err := oneCellBook(p["xl/styles.xml"], date1904)
	if err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(content, excelize.Options{ShortDatePattern: shortDate})
	if err != nil {
		return nil, err
	}
	s := &styles{book: book, cache: map[formatted]string{}}
	if book.Styles.CellXfs == nil {
		return s, nil
	}
	codes := map[int]string{0: "General", 1: "0", textFormat: "@"}
	if custom := book.Styles.NumFmts; custom != nil {
		for _, f := range slices.Backward(custom.NumFmt) { // the first of the same id counts
			codes[f.NumFmtID] = cmp.Or(f.FormatCode16, f.FormatCode)
		}
	}
	byID := map[int]*numberFormat{}
	s.formats = make([]*numberFormat, len(book.Styles.CellXfs.Xf))
	for style := 1; style < len(s.formats); style++ { // the library does not apply style 0
		id := *cmp.Or(book.Styles.CellXfs.Xf[style].NumFmtID, new(0))
		if byID[id] == nil {
			byID[id] = &numberFormat{style: style, size: len(codes[id]), general: codes[id] == "General" || codes[id] == "0" || codes[id] == "@"}
		}
		s.formats[style] = byID[id]
	}
	return s, nil
}

func oneCellBook(stylesPart *zip.File, date1904 bool) (io.Reader, error) {
	const (
		links = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="1" Type="%s" Target="/%s"/></Relationships>`
		book  = `<workbook xmlns="%s" xmlns:r="%s"><workbookPr date1904="%t"/><sheets><sheet name="1" sheetId="1" r:id="1"/></sheets></workbook>`
	)
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range map[string]string{
		"_rels/.rels":     fmt.Sprintf(links, excelize.SourceRelationshipOfficeDocument, workbookPart),
		workbookPart:      fmt.Sprintf(book, excelize.NameSpaceSpreadSheet.Value, excelize.SourceRelationship.Value, date1904),
		workbookLinksPart: fmt.Sprintf(links, excelize.SourceRelationshipWorkSheet, oneCellPart),
		oneCellPart:       "",
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err != nil {
			return nil, err
		}
		if _, err := io.WriteString(part, text); err != nil {
			return nil, err
		}
	}
	if stylesPart != nil {
		if err := archive.Copy(stylesPart); err != nil {
			return nil, err
		}
	}
	return &content, archive.Close()
}

func (s *styles) format(style int) *numberFormat {
	if style < 0 || style >= len(s.formats) {
		return nil
	}
	return s.formats[style]
}

// showText formats a shared or an inline string.
func (s *styles) showText(style int, text string) (string, error) {
	f := s.format(style)
	if f == nil {
		return text, nil
	}
	if f.aroundText == nil {
		shown, err := s.ask(formatted{f, "inlineStr", anyText})
		if err != nil {
			return "", err
		}
		f.aroundText = strings.Split(shown, anyText)
	}
	switch around := f.aroundText; {
	case len(around) == 2:
		return around[0] + text + around[1], nil
	case int64(len(around)-1)*int64(len(text)) > maxRowBytes:
		return "", errLongRow
	default:
		return strings.Join(around, text), nil
	}
}

// showValue formats a number, a date, a truth value or an error. The kind is from [kindOf].
func (s *styles) showValue(style int, kind, value string) (string, error) {
	v := formatted{s.format(style), kind, value}
	if kind == "n" && (v.format == nil || v.format.general) && isShortWhole(value) {
		return value, nil
	}
	if shown, ok := s.cache[v]; ok {
		return shown, nil
	}
	shown, err := s.ask(v)
	if err == nil && len(value)+len(shown) <= maxCachedSize {
		if len(s.cache) == maxCached {
			clear(s.cache)
		}
		s.cache[v] = shown
	}
	return shown, err
}

func isShortWhole(value string) bool {
	return value != "" && len(value) <= 9 && value[0] != '0' && strings.Trim(value, "0123456789") == ""
}

func (s *styles) ask(v formatted) (string, error) {
	style := 0
	if v.format != nil {
		if style = v.format.style; int64(v.format.size)*int64(len(v.value)) > maxRowBytes { // each sign of a code may repeat the value
			return "", errLongRow
		}
	}
	sheet := fmt.Appendf(nil, `<row><c s="%d" t="%s"><v>%s</v></c></row>`, style, v.kind, escapeXML(v.value))
	s.book.Pkg.Store(oneCellPart, sheet)
	rows, err := s.book.Rows("1")
	if err != nil {
		return "", damaged(err)
	}
	defer rows.Close()
	rows.Next()
	cells, err := rows.Columns()
	if err != nil {
		return "", damaged(err)
	}
	return cellAt(cells, 1), nil
}

func escapeXML(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a builder does not fail
	return b.String()
}
