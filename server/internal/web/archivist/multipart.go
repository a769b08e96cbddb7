package archivist

import (
	"errors"
	"io"
	"iter"
	"mime"
	"mime/multipart"
	"net/url"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/wire"
)

// These bound the plain values of a form with files.
const maxParts, maxText = 5000, 4 << 20

// A fileForm is a posted form whose files are streamed, so its plain values must come before them.
type fileForm struct {
	url.Values

	parts     *multipart.Reader
	next      *multipart.Part // the file that is yet to be read, if any
	hasFailed func() bool
	count     int
	text      int64
}

// readFileForm reads up to the first file. It also takes a form that cannot have files.
func readFileForm(c *frame.Context, limit int64) (f *fileForm, err error) {
	f = &fileForm{Values: url.Values{}, hasFailed: func() bool { return false }}
	if kind, _, _ := mime.ParseMediaType(c.Request().Header.Get("Content-Type")); kind != "multipart/form-data" {
		f.Values, err = c.Form()
		return f, err
	}
	if c.Request().ContentLength > limit {
		return nil, frame.TooLarge(limit)
	}
	body := wire.Upload(c, limit)
	c.Request().Body, f.hasFailed = io.NopCloser(body), func() bool { return body.Failure != nil }
	if f.parts, err = c.Request().MultipartReader(); err != nil {
		return nil, frame.ErrBadForm
	}
	return f, f.advance()
}

func (f *fileForm) advance() error {
	for f.next = nil; f.count < maxParts && f.text < maxText; f.count++ {
		part, err := f.parts.NextPart()
		switch {
		case errors.Is(err, io.EOF) && !f.hasFailed():
			return nil
		case err != nil:
			return frame.ErrBadForm
		case part.FileName() != "":
			f.next = part
			return nil
		}
		text, _ := io.ReadAll(io.LimitReader(part, maxText-f.text)) // a failure shows at the next part
		f.Add(part.FormName(), string(text))
		f.text += int64(len(text))
	}
	return frame.ErrBadForm
}

func (f *fileForm) files() iter.Seq2[archive.Upload, error] {
	return func(yield func(archive.Upload, error) bool) {
		for f.next != nil && yield(archive.Upload{Name: f.next.FileName(), Content: f.next}, nil) {
			if err := f.advance(); err != nil {
				yield(archive.Upload{}, err)
				return
			}
		}
	}
}

// outcome blames the form for an error that came of its being cut short.
func (f *fileForm) outcome(err error) error {
	if err != nil && (f.hasFailed() || errors.Is(err, io.ErrUnexpectedEOF)) {
		return frame.ErrBadForm
	}
	return err
}
