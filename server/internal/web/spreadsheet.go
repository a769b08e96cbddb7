package web

import (
	"bytes"
	"maps"
	"net/http"
	"slices"
	"strings"

	"dopusk/data/table"
	"dopusk/server/archive"
)

// maxSpreadsheet keeps one download from taking the server's memory. `dopusk export` has no limit.
const maxSpreadsheet = 50_000

var errTooMany = failure{http.StatusBadRequest, "a spreadsheet holds at most 50,000 cards: narrow the search"}

func (v *visit) spreadsheet() error {
	var cards []archive.Card
	fields := map[string]string{}
	for q := v.search().query(); ; {
		q.Limit = 1000
		page, err := v.archive.List(v.Request().Context(), v.caller, q)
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
	names, f := slices.Sorted(maps.Keys(fields)), v.frame
	err := table.Write(&file, table.XLSX, "", func(row func([]string) error) error {
		err := row(append([]string{f.T("Designation"), f.T("Title"), f.T("Products"), f.T("Type"), f.T("Section"), f.T("Class"), f.T("Label")}, names...))
		for i := 0; i < len(cards) && err == nil; i++ {
			err = row(f.cells(cards[i], names))
		}
		return err
	})
	if err != nil {
		return err
	}
	v.Response().Header().Set("Content-Disposition", `attachment; filename="cards.xlsx"`)
	return v.Blob(http.StatusOK, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", file.Bytes())
}

func (f frame) cells(card archive.Card, fields []string) []string {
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
