package archivist

import (
	"net/http"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

// showUnclassified lists the cards that could not be classified, and that the user could correct.
func showUnclassified(c *frame.Context) error {
	if !c.Frame.MayRegister {
		return notArchivist(c)
	}
	l, err := c.List(c.Search(), archive.Query{Action: access.Edit, Type: []string{classify.Unknown}})
	if err != nil {
		return err
	}
	return pages.Show(c, http.StatusOK, "queue", c.T("page.UnclassifiedCards"), l)
}
