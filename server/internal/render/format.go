package render

import (
	"context"
	"errors"
	"io"
	"strings"
)

const headSize = 4096

type format struct {
	isPDF bool
	open  func(context.Context, File) (document, error)
}

// formatOf goes by the content alone: a name is only what the uploader says.
func formatOf(file File) (format, error) {
	head := make([]byte, headSize)
	n, err := file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return format{}, err
	}
	head = head[:n]
	start := string(head)
	switch {
	case strings.HasPrefix(strings.TrimLeft(start, "\ufeff \t\r\n"), "%PDF-"):
		return format{true, openPDF}, nil
	case strings.HasPrefix(start, "II*\x00"), strings.HasPrefix(start, "MM\x00*"),
		strings.HasPrefix(start, "II+\x00"), strings.HasPrefix(start, "MM\x00+"): // BigTIFF
		return format{open: openTIFF}, nil
	case strings.HasPrefix(start, "\x89PNG"):
		return format{open: openPNG}, nil
	case strings.HasPrefix(start, "\xff\xd8\xff"):
		return format{open: openJPEG}, nil
	case strings.HasPrefix(start, `{\rtf`), strings.HasPrefix(start, "%!PS"): // text, but not for people to read
	case isText(decodeText(head)):
		return format{open: openText}, nil
	}
	return format{}, ErrFormat
}

// IsPDF reads only the file's start.
func IsPDF(file File) bool {
	f, err := formatOf(file)
	return err == nil && f.isPDF
}

func (f format) run(ctx context.Context, file File, job func(context.Context, document) error) (err error) {
	defer func() {
		if recover() != nil { // decoders have panicked on bad files before
			err = ErrDamaged
		}
	}()
	d, err := f.open(ctx, file)
	if err != nil {
		return err
	}
	defer d.close()
	return job(ctx, d)
}
