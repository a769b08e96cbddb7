package archivist

import (
	"net/http"

	"dopusk/classify"
	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/wire"
)

type historyPage struct {
	Designation string
	Events      []archive.CardEvent
}

var eventNames = map[string]message.Key{
	"register": "past.Registered", "edit": "past.Edited", "relabel": "past.Relabelled", "rename": "past.Renamed",
	"upload": "past.Uploaded", "attach": "past.Uploaded", "delete-file": "past.FileRemoved", "import": "past.Imported", "bulk": "past.Bulk",
}

func (historyPage) Name(e archive.CardEvent) message.Key { return eventNames[e.Kind] }

func (historyPage) Heading(member string) message.Key {
	switch member {
	case "designation":
		return "page.Designation"
	case "replaced_by":
		return "life.ReplacedBy"
	}
	return frame.KindHeadings[member]
}

func showHistory(c *frame.Context) (err error) {
	page := historyPage{Designation: classify.Parse(wire.PathValue(c, "designation")).Normal}
	if page.Events, err = c.Archive.History(c.Ctx(), c.Caller, page.Designation); err != nil {
		return err
	}
	return pages.Show(c, http.StatusOK, "history", c.T("past.History"), page)
}
