package archivist

import (
	"net/http"
	"net/url"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type bulkPage struct {
	archive.BulkChange
	Listing string // where the cards are shown
	Total   int
	Usual   []string

	Report           *archive.BulkReport // of a preview
	Failure, Success string
}

type bulkStep struct {
	ID   archive.BulkStep
	Name message.Key
}

func (bulkPage) Steps() []bulkStep {
	return []bulkStep{
		{"add-products", "bulk.AddProducts"},
		{"remove-products", "bulk.RemoveProducts"},
		{"set-products", "bulk.SetProducts"},
		{"set-status", "bulk.SetStatus"},
		{"set-field", "bulk.SetField"},
		{"clear-field", "bulk.ClearField"},
		{"set-label", "bulk.SetLabel"},
	}
}

func readBulkChange(values url.Values) archive.BulkChange {
	return archive.BulkChange{
		Step: archive.BulkStep(values.Get("step")), Products: values["to-product"], Status: access.Status(values.Get("to-status")),
		Field: values.Get("field"), Value: values.Get("value"), Label: values.Get("to-label"),
	}
}

func renderBulk(c *frame.Context, status int, page bulkPage) error {
	s := c.Search().With("page")
	q := s.Query()
	q.Limit = 1
	listing, err := c.Archive.List(c.Ctx(), c.Caller, q)
	if err != nil {
		return err
	}
	page.Total, page.Listing = listing.Total, frame.Search{Path: "/", Values: s.Values}.String()
	if page.Usual, err = c.Frame.UsualFields(); err != nil {
		return err
	}
	return pages.Show(c, status, "bulk", c.T("bulk.ChangeAll"), page)
}

func showBulkForm(c *frame.Context) error {
	if !c.Frame.MayRegister {
		return notArchivist(c)
	}
	return renderBulk(c, http.StatusOK, bulkPage{})
}

// changeAll takes the listing from the URL. It previews, unless the button that was pressed has a preview's fingerprint.
func changeAll(c *frame.Context) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	page, status := bulkPage{BulkChange: readBulkChange(values)}, http.StatusOK
	report, err := c.Archive.ChangeAll(c.Ctx(), c.Caller, c.Search().Query(), page.BulkChange, values.Get("seen"))
	switch {
	case frame.IsCorrectable(err):
		status, page.Failure = c.Explain(err)
	case err != nil:
		return err
	case values.Get("seen") == "":
		page.Report = &report
	default:
		page = bulkPage{Success: c.T("bulk.Done", c.Frame.Number(report.Changed))}
	}
	return renderBulk(c, status, page)
}
