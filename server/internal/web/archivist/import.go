package archivist

import (
	"mime/multipart"
	"net/http"
	"net/url"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

// maxTable is far above a card index that is kept by hand. `dopusk import` has no limit.
const maxTable = 256 << 20

// shownProblems is as many as a person would read before mending the table.
const shownProblems = 200

type importPage struct {
	Options archive.ImportOptions
	Report  *archive.ImportReport
	Unshown int
}

func showImportForm(c *frame.Context) error {
	if !c.Frame.MayRegister {
		return notArchivist(c)
	}
	return pages.Show(c, http.StatusOK, "import", c.T("page.ImportTable"), importPage{})
}

// importTable keeps nothing between a preview and the import: the browser sends the file again.
func importTable(c *frame.Context) error {
	var page importPage
	err := eachFile(c, maxTable, func(values url.Values, file *multipart.Part) error {
		page.Options = archive.ImportOptions{
			Label: values.Get("label"), Sheet: values.Get("sheet"), Encoding: values.Get("encoding"),
			SkipBad: values.Has("skip"), DryRun: c.QueryParam("store") == "",
		}
		page.Options.Access = page.Options.DryRun
		report, err := c.Archive.ImportAs(c.Ctx(), c.Caller, file, page.Options)
		report.Problems = report.Problems[:min(len(report.Problems), shownProblems)]
		page.Report, page.Unshown = &report, report.Bad-len(report.Problems)
		return err
	})
	if err != nil {
		return err
	}
	return pages.Show(c, http.StatusOK, "import", c.T("page.ImportTable"), page)
}
