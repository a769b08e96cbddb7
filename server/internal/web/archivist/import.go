package archivist

import (
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"dopusk/data/table"
	"dopusk/internal/message"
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

// Unread is why the table as a whole could not be read, or nil.
func (p importPage) Unread() *table.Problem {
	if p.Report == nil || p.Report.Rows > 0 || len(p.Report.Problems) == 0 {
		return nil
	}
	return &p.Report.Problems[0]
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
			SkipBad: values.Has("skip"), DryRun: c.QueryParam("store") == "", Columns: new(chosenColumns(values)), Sample: true,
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

// chosenColumns reads the choices under the first rows, each NAME=HEADER, in the order of the columns.
func chosenColumns(values url.Values) (columns []table.Column) {
	for n := 0; values.Has("column-" + strconv.Itoa(n)); n++ {
		name, header, _ := strings.Cut(values.Get("column-"+strconv.Itoa(n)), "=")
		columns = append(columns, table.Column{Name: name, Header: header})
	}
	return columns
}

var columnTitles = map[string]message.Key{
	"designation": "page.Designation", "title": "page.Title", "products": "page.Products", "label": "page.Label",
	"status": "page.ColumnStatus", "replaced_by": "page.ColumnReplacedBy", "type": "page.Type", "section": "page.Section", "class": "page.Class",
	"as_typed": "page.ColumnAsTyped", "field": "page.ColumnField", "skip": "page.ColumnSkip",
}

// ColumnTitle is what the page calls a column of that name.
func (importPage) ColumnTitle(name string) message.Key { return columnTitles[name] }
