package archivist

import (
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/wire"
)

var errNoFile = frame.Refuse(http.StatusBadRequest, "portal.NoFile")

// eachFile streams a form's files, each with the plain values that came before it.
func eachFile(c *frame.Context, limit int64, take func(values url.Values, file *multipart.Part) error) error {
	form, err := readFileForm(c, limit)
	if err == nil && form.next == nil {
		return errNoFile
	}
	for err == nil && form.next != nil {
		if err = form.outcome(take(form.Values, form.next)); err == nil {
			err = form.advance()
		}
	}
	return err
}

// asNewFile is the answer to "which file does it replace" that names none. No file's name has a slash.
const asNewFile = "/"

func uploadFiles(c *frame.Context) error {
	form, err := readFileForm(c, wire.MaxFile)
	if err != nil {
		return err
	}
	notice := archive.Notice{Replaces: strings.TrimPrefix(form.Get("replaces"), asNewFile), Note: form.Get("note")}
	card, _, err := c.Archive.PutFiles(c.Ctx(), c.Caller, targetOf(c, ""), notice, form.files())
	if err != nil {
		return form.outcome(err)
	}
	return c.GoTo(frame.CardPath(card.Designation))
}

func deleteFile(c *frame.Context) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	if target, name := targetOf(c, values.Get("etag")), wire.PathValue(c, "name"); values.Has("version") {
		number, _ := strconv.Atoi(values.Get("version")) // the archive refuses 0
		err = c.Archive.DeleteVersion(c.Ctx(), c.Caller, target, name, number)
	} else {
		err = c.Archive.DeleteFile(c.Ctx(), c.Caller, target, name)
	}
	if err != nil {
		return err
	}
	return c.GoTo(frame.CardPath(targetOf(c, "").Designation))
}
