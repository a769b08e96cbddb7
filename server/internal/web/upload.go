package web

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"

	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

// maxTable is far above a card index that is kept by hand. `dopusk import` has no limit.
const maxTable = 256 << 20

// eachFile streams a form's files, each with the plain values that came before it.
func (v *visit) eachFile(limit int64, take func(values url.Values, file *multipart.Part) error) error {
	if v.Request().ContentLength > limit {
		return tooLarge(limit)
	}
	body := wire.Upload(v, limit)
	v.Request().Body = io.NopCloser(body)
	parts, err := v.Request().MultipartReader()
	if err != nil {
		return errBadForm
	}
	values, outcome := url.Values{}, error(errNoFile)
	for len(values) < 100 {
		part, err := parts.NextPart()
		switch {
		case errors.Is(err, io.EOF) && body.Failure == nil:
			return outcome
		case err != nil:
			return errBadForm
		case part.FileName() == "":
			text, _ := io.ReadAll(io.LimitReader(part, 1000)) // a failure shows at the next part
			values.Set(part.FormName(), string(text))
		default:
			if outcome = take(values, part); body.Failure != nil || errors.Is(outcome, io.ErrUnexpectedEOF) {
				return errBadForm
			} else if outcome != nil {
				return outcome
			}
		}
	}
	return errBadForm
}

func (v *visit) upload() error {
	err := v.eachFile(wire.MaxFile, func(_ url.Values, file *multipart.Part) error {
		_, _, err := v.archive.PutFile(v.Request().Context(), v.caller, v.target(""), file.FileName(), file)
		return err
	})
	if err != nil {
		return err
	}
	return v.goTo(cardPath(v.target("").Designation))
}

func (v *visit) deleteFile() error {
	values, err := v.form()
	if err == nil {
		err = v.archive.DeleteFile(v.Request().Context(), v.caller, v.target(values.Get("etag")), wire.PathValue(v, "name"))
	}
	if err != nil {
		return err
	}
	return v.goTo(cardPath(v.target("").Designation))
}

// shownProblems is as many as a person would read before mending the table.
const shownProblems = 200

type importPage struct {
	Options archive.ImportOptions
	Report  *archive.ImportReport
	Unshown int
}

func (v *visit) importForm() error {
	if !v.frame.MayRegister {
		return errNotYours
	}
	return v.show(http.StatusOK, "import", "Import a table", importPage{})
}

// importTable keeps nothing between a preview and the import: the browser sends the file again.
func (v *visit) importTable() error {
	var page importPage
	err := v.eachFile(maxTable, func(values url.Values, file *multipart.Part) error {
		page.Options = archive.ImportOptions{
			Label: values.Get("label"), Sheet: values.Get("sheet"), Encoding: values.Get("encoding"),
			SkipBad: values.Has("skip"), DryRun: v.QueryParam("store") == "",
		}
		report, err := v.archive.ImportAs(v.Request().Context(), v.caller, file, page.Options)
		report.Problems = report.Problems[:min(len(report.Problems), shownProblems)]
		page.Report, page.Unshown = &report, report.Bad-len(report.Problems)
		return err
	})
	if err != nil {
		return err
	}
	return v.show(http.StatusOK, "import", "Import a table", page)
}
