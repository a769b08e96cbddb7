package api

import (
	"cmp"
	"io"
	"mime"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

// Any other type is sent as plain bytes, so that no browser runs it.
var safeTypes = map[string]string{
	".pdf": "application/pdf", ".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".tif": "image/tiff", ".tiff": "image/tiff",
}

func (s *api) upload(c echo.Context, caller archive.Caller) error {
	request := c.Request()
	if strings.HasPrefix(request.Header.Get("Content-Type"), "multipart/form-data") {
		return problemf(http.StatusUnsupportedMediaType, "send the file's bytes as the body, not as a form: `curl --upload-file FILE`")
	}
	if request.ContentLength > wire.MaxFile {
		return unreadable(&http.MaxBytesError{Limit: wire.MaxFile})
	}
	body := wire.Upload(c, wire.MaxFile)
	notice := archive.Notice{Replaces: c.QueryParam("replaces"), Note: c.QueryParam("note")}
	card, isNew, err := s.archive.PutFiles(request.Context(), caller, target(c), notice, func(yield func(archive.Upload, error) bool) {
		yield(archive.Upload{Name: wire.PathValue(c, "name"), Content: body}, nil)
	})
	switch {
	case body.Failure != nil:
		return unreadable(body.Failure)
	case err != nil:
		return err
	case isNew:
		return answerCard(c, http.StatusCreated, card)
	}
	return answerCard(c, http.StatusOK, card)
}

func (s *api) download(c echo.Context, caller archive.Caller) error {
	version, name := 0, wire.PathValue(c, "name")
	if c.QueryParams().Has("version") {
		if version, _ = strconv.Atoi(c.QueryParam("version")); version < 1 {
			return problemf(http.StatusBadRequest, "`version` must be a number from 1")
		}
	}
	content, err := s.archive.OpenFile(c.Request().Context(), caller, subject(c), wire.PathValue(c, "designation"), name, version)
	if err != nil {
		return err
	}
	defer content.Close()
	header := c.Response().Header()
	header.Set("Content-Type", cmp.Or(safeTypes[strings.ToLower(path.Ext(name))], "application/octet-stream"))
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	header.Set("Content-Security-Policy", "sandbox")
	header.Set("ETag", `"`+content.SHA256+`"`)
	http.ServeContent(c.Response(), c.Request(), "", content.Added, struct {
		io.Reader
		io.Seeker
	}{wire.NewTransfer(c, content), content})
	return nil
}

func (s *api) deleteFile(c echo.Context, caller archive.Caller) (err error) {
	if name := wire.PathValue(c, "name"); c.QueryParams().Has("version") {
		number, _ := strconv.Atoi(c.QueryParam("version")) // the archive refuses 0
		err = s.archive.DeleteVersion(c.Request().Context(), caller, target(c), name, number)
	} else {
		err = s.archive.DeleteFile(c.Request().Context(), caller, target(c), name)
	}
	if err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
