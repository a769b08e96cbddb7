package archivist

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"

	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/wire"
)

var errNoFile = frame.Refuse(http.StatusBadRequest, "portal.NoFile")

// eachFile streams a form's files, each with the plain values that came before it.
func eachFile(c *frame.Context, limit int64, take func(values url.Values, file *multipart.Part) error) error {
	if c.Request().ContentLength > limit {
		return frame.TooLarge(limit)
	}
	body := wire.Upload(c, limit)
	c.Request().Body = io.NopCloser(body)
	parts, err := c.Request().MultipartReader()
	if err != nil {
		return frame.ErrBadForm
	}
	values, outcome := url.Values{}, errNoFile
	for len(values) < 100 {
		part, err := parts.NextPart()
		switch {
		case errors.Is(err, io.EOF) && body.Failure == nil:
			return outcome
		case err != nil:
			return frame.ErrBadForm
		case part.FileName() == "":
			text, _ := io.ReadAll(io.LimitReader(part, 1000)) // a failure shows at the next part
			values.Set(part.FormName(), string(text))
		default:
			if outcome = take(values, part); body.Failure != nil || errors.Is(outcome, io.ErrUnexpectedEOF) {
				return frame.ErrBadForm
			} else if outcome != nil {
				return outcome
			}
		}
	}
	return frame.ErrBadForm
}

func uploadFiles(c *frame.Context) error {
	err := eachFile(c, wire.MaxFile, func(_ url.Values, file *multipart.Part) error {
		_, _, err := c.Archive.PutFile(c.Ctx(), c.Caller, targetOf(c, ""), file.FileName(), file)
		return err
	})
	if err != nil {
		return err
	}
	return c.GoTo(frame.CardPath(targetOf(c, "").Designation))
}

func deleteFile(c *frame.Context) error {
	values, err := c.Form()
	if err == nil {
		err = c.Archive.DeleteFile(c.Ctx(), c.Caller, targetOf(c, values.Get("etag")), wire.PathValue(c, "name"))
	}
	if err != nil {
		return err
	}
	return c.GoTo(frame.CardPath(targetOf(c, "").Designation))
}
