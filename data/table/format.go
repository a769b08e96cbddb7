package table

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"dopusk/internal/message"
)

var saveAs = message.New("table.SaveAs")

// A noter tells the user what was found out.
type noter func(key message.Key, args ...any)

// openSource goes by what is in the file, because names lie and stdin has none.
func openSource(ctx context.Context, file *os.File, options Options, note noter) (source, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	content := io.NewSectionReader(file, 0, info.Size())
	head := make([]byte, min(info.Size(), 4096))
	if _, err := content.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"), starts(compoundMagic):
		return openBook(ctx, content, options, note)
	case starts("\x09\x00\x04\x00"), starts("\x09\x02\x06\x00"), starts("\x09\x04\x06\x00"), starts("\x09\x08"):
		return nil, fatal(0, "table.OldWorkbook", saveAs)
	case starts("%PDF-"):
		return nil, fatal(0, "table.PDF", saveAs)
	case starts("\x1f\x8b"), starts("Rar!\x1a"), starts("7z\xbc\xaf"):
		return nil, fatal(0, "table.Packed")
	case isMarkup(head):
		return nil, fatal(0, "table.Markup", saveAs)
	case options.Sheet != "":
		return nil, fatal(0, "table.TextHasNoSheets")
	}
	coding, err := findCoding(content, head, options.Encoding)
	if err != nil {
		return nil, err
	}
	if coding.name != utf8Coding.name {
		note("table.Encoding", coding.name)
	}
	return openText(content, coding, options.Key), nil
}

func isMarkup(head []byte) bool {
	text := strings.ToLower(clean(string(head)))
	for _, start := range [...]string{"<?xml", "<!doctype", "<html", "<table", "<head", "<meta", "<style", "<body", "<!--", "<workbook", "mime-version:"} {
		if strings.HasPrefix(text, start) {
			return true
		}
	}
	return false
}
