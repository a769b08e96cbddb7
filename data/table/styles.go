package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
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

// A styleList is what a workbook's styles say about numbers.
type styleList struct {
	codes    map[int]string // of the workbook's own formats, by id
	ids      []int          // of each style's format
	date1904 bool
}

// Excel allows 65,490 styles and some hundreds of formats, of 255 characters each.
const maxStyles, maxFormats, maxCodeBytes = 1 << 20, 1 << 14, 1 << 10

func (l *styleList) addCode(id int, code string) error {
	if len(l.codes) == maxFormats || len(code) > maxCodeBytes {
		return tooManyStyles()
	}
	if l.codes == nil {
		l.codes = map[int]string{}
	}
	if _, taken := l.codes[id]; !taken {
		l.codes[id] = code
	}
	return nil
}

func (l *styleList) addStyle(id int) error {
	if l.ids = append(l.ids, id); len(l.ids) > maxStyles {
		return tooManyStyles()
	}
	return nil
}

func tooManyStyles() Problem { return fatal(0, "table.TooManyStyles") }

// open gives the library one style for each format in use, and nothing else of the file.
func (l *styleList) open() (*styles, error) {
	s := &styles{formats: make([]*numberFormat, len(l.ids)), cache: map[formatted]string{}}
	var codes, used strings.Builder
	byID := map[int]*numberFormat{}
	for style := 1; style < len(l.ids); style++ { // the library does not apply style 0
		id := l.ids[style]
		if byID[id] == nil {
			code, custom := l.codes[id]
			if custom {
				fmt.Fprintf(&codes, `<numFmt numFmtId="%d" formatCode="%s"/>`, id, escapeXML(code))
			} else {
				code = map[int]string{0: "General", 1: "0", textFormat: "@"}[id]
			}
			fmt.Fprintf(&used, `<xf numFmtId="%d"/>`, id)
			byID[id] = &numberFormat{style: len(byID) + 1, size: len(code), general: strings.EqualFold(code, "General") || code == "0" || code == "@"}
		}
		if s.formats[style] = byID[id]; len(byID) > maxFormats {
			return nil, tooManyStyles()
		}
	}
	content, err := oneCellBook(fmt.Sprintf(`<styleSheet xmlns="%s"><numFmts>%s</numFmts><cellXfs><xf/>%s</cellXfs></styleSheet>`,
		excelize.NameSpaceSpreadSheet.Value, &codes, &used), l.date1904)
	if err == nil {
		s.book, err = excelize.OpenReader(content, excelize.Options{ShortDatePattern: shortDate})
	}
	return s, err
}

func oneCellBook(styleSheet string, date1904 bool) (io.Reader, error) {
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
		stylesPart:        styleSheet,
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err != nil {
			return nil, err
		}
		if _, err := io.WriteString(part, text); err != nil {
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

// isShortWhole takes in all the digits that a cell can hold. A spreadsheet shows a long inventory number as 1.2E+11.
func isShortWhole(value string) bool {
	return value != "" && len(value) <= 15 && value[0] != '0' && strings.Trim(value, "0123456789") == ""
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
