package render

import (
	"context"
	"image"
	"io"
	"strings"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
)

const (
	maxText = 8 << 20

	textColumns, textRows, tabStop = 90, 64, 8

	// An A4 sheet, in millimetres.
	sheetWidth, sheetHeight, sheetMargin, textSize, textLeading = 210, 297, 15, 3.3, 4.15
)

// A text is its pages, each of them its lines.
type text [][]string

func openText(ctx context.Context, file File) (document, error) {
	if file.Size() > maxText {
		return nil, ErrTooLarge
	}
	content, err := io.ReadAll(readFromStart(ctx, file))
	if err != nil {
		return nil, err
	}
	decoded := decodeText(content)
	if !isText(decoded) {
		return nil, ErrFormat
	}
	return paginate(decoded)
}

func paginate(content string) (pages text, err error) {
	content = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimRight(content, "\f\r\n\x1a"))
	for sheet := range strings.SplitSeq(content, "\f") {
		pages = append(pages, nil)
		for line := range strings.Lines(sheet) {
			for _, row := range wrap(line) {
				if len(pages[len(pages)-1]) == textRows {
					pages = append(pages, nil)
				}
				pages[len(pages)-1] = append(pages[len(pages)-1], row)
			}
			if len(pages) > maxPages {
				return nil, ErrTooLarge
			}
		}
		if len(pages) > maxPages {
			return nil, ErrTooLarge
		}
	}
	return pages, nil
}

// wrap breaks a line after a space where it can.
func wrap(line string) (rows []string) {
	var rest []rune
	for _, r := range strings.TrimRight(line, " \t\n") {
		if r == '\t' {
			rest = append(rest, []rune(strings.Repeat(" ", tabStop-len(rest)%tabStop))...)
		} else if !unicode.In(r, unicode.Cc, unicode.Cf) {
			rest = append(rest, r)
		}
	}
	for len(rest) > textColumns {
		end := textColumns
		for end > 0 && rest[end-1] != ' ' {
			end--
		}
		if end < textColumns/2 {
			end = textColumns
		}
		rows, rest = append(rows, string(rest[:end])), rest[end:]
	}
	return append(rows, string(rest))
}

func (t text) pages() int { return len(t) }
func (t text) close()     {}

func (t text) page(index int) (page, error) { return textPage(t[index]), nil }

type textPage []string

// fullSize is any, for a text is as quickly drawn as scaled.
func (textPage) fullSize(asked int) int { return asked }

func (t textPage) draw(_ context.Context, size int) (*bitmap, error) {
	paper, scale := blank(fit(sheetWidth, sheetHeight, size), 1), float64(size)/sheetHeight
	pen := font.Drawer{Dst: paper.image(), Src: image.Black, Face: newFace(textSize * scale)}
	for i, row := range t {
		pen.Dot = fixed.P(int(sheetMargin*scale), int((sheetMargin+textLeading*float64(i+1))*scale))
		pen.DrawString(row)
	}
	return paper, nil
}
