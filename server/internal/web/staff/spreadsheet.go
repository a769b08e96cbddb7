package staff

import (
	"bytes"
	"maps"
	"net/http"
	"slices"
	"strings"

	"dopusk/data/table"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

// maxSpreadsheet keeps one download from taking the server's memory. `dopusk export` has no limit.
const maxSpreadsheet = 50_000

var errTooMany = frame.Refuse(http.StatusBadRequest, "portal.SpreadsheetTooLong")

func downloadSpreadsheet(c *frame.Context) error {
	var cards []archive.Card
	fields := map[string]string{}
	for q := c.Search().Query(); ; {
		q.Limit = 1000
		page, err := c.Archive.List(c.Ctx(), c.Caller, q)
		if err != nil {
			return err
		} else if page.Total > maxSpreadsheet {
			return errTooMany
		}
		for _, card := range page.Cards {
			maps.Copy(fields, card.Fields)
		}
		if cards = append(cards, page.Cards...); page.NextCursor == nil {
			break
		}
		q.Cursor = *page.NextCursor
	}

	var file bytes.Buffer
	names, f := slices.Sorted(maps.Keys(fields)), c.Frame
	err := table.Write(&file, table.XLSX, "", func(row func([]string) error) error {
		err := row(append([]string{f.T("page.Designation"), f.T("page.Title"), f.T("page.Products"), f.T("page.Type"), f.T("page.Section"), f.T("page.Class"), f.T("page.Label")}, names...))
		for i := 0; i < len(cards) && err == nil; i++ {
			err = row(cellsOf(f, cards[i], names))
		}
		return err
	})
	if err != nil {
		return err
	}
	c.Response().Header().Set("Content-Disposition", `attachment; filename="cards.xlsx"`)
	return c.Blob(http.StatusOK, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", file.Bytes())
}

func cellsOf(f frame.Frame, card archive.Card, fields []string) []string {
	var products []string
	for _, id := range card.Products {
		products = append(products, f.Term("product", id))
	}
	cells := []string{
		card.Designation, card.Title, strings.Join(products, " | "),
		f.Term("type", card.Type), f.Term("section", card.Section), f.Term("class", card.Class), card.Label,
	}
	for _, name := range fields {
		cells = append(cells, card.Fields[name])
	}
	return cells
}
