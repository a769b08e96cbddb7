package staff

import (
	"bytes"
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"dopusk/data/access"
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
	layout := newLayout(c.Frame, cards, slices.Sorted(maps.Keys(fields)))
	err := table.Write(&file, table.XLSX, "", func(row func([]string) error) error {
		err := row(layout.header())
		for i := 0; i < len(cards) && err == nil; i++ {
			err = row(layout.cells(cards[i]))
		}
		return err
	})
	if err != nil {
		return err
	}
	c.Response().Header().Set("Content-Disposition", `attachment; filename="cards.xlsx"`)
	return c.Blob(http.StatusOK, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", file.Bytes())
}

// A layout makes a sheet that reads well, and that an import takes back with no change.
type layout struct {
	frame  frame.Frame
	fields []string
	life   bool                         // some card is not active, or has a replacement
	terms  map[string]map[string]string // by kind and id
}

func newLayout(f frame.Frame, cards []archive.Card, fields []string) layout {
	l := layout{frame: f, fields: fields, terms: map[string]map[string]string{}}
	l.life = slices.ContainsFunc(cards, func(card archive.Card) bool { return card.Status != access.Active || card.ReplacedBy != "" })
	for _, kind := range [...]string{"product", "type", "section", "class", "label", "status"} {
		l.terms[kind] = plainTerms(f, kind)
	}
	return l
}

// plainTerms gives each id its name. Where that could mean another id too, in any language, the id follows it.
func plainTerms(f frame.Frame, kind string) map[string]string {
	meanings := map[string][]string{}
	for _, id := range f.IDs(kind) {
		for _, word := range [...]string{id, f.NameOf(kind, id, false), f.NameOf(kind, id, true)} {
			meanings[table.Fold(word)] = append(meanings[table.Fold(word)], id)
		}
	}
	terms := map[string]string{}
	for _, id := range f.IDs(kind) {
		switch name := f.Term(kind, id); {
		case strings.Contains(name, "|"), table.Fold(name) == "":
			terms[id] = id
		case name != id && slices.ContainsFunc(meanings[table.Fold(name)], func(other string) bool { return other != id }):
			terms[id] = name + " (" + id + ")"
		default:
			terms[id] = name
		}
	}
	return terms
}

func (l layout) term(kind, id string) string { return cmp.Or(l.terms[kind][id], id) }

func (l layout) header() []string {
	f := l.frame
	header := []string{f.T("page.Designation"), f.T("page.Title"), f.T("page.Products"), f.T("page.Type"), f.T("page.Section"), f.T("page.Class"), f.T("page.Label")}
	if l.life {
		header = append(header, "card_status", "replaced_by")
	}
	return append(header, l.fields...)
}

func (l layout) cells(card archive.Card) []string {
	var products []string
	for _, id := range card.Products {
		products = append(products, l.term("product", id))
	}
	cells := []string{
		card.Designation, card.Title, strings.Join(products, " | "),
		l.term("type", card.Type), l.term("section", card.Section), l.term("class", card.Class), l.term("label", card.Label),
	}
	if l.life {
		cells = append(cells, l.term("status", string(card.Status)), card.ReplacedBy)
	}
	for _, name := range l.fields {
		cells = append(cells, card.Fields[name])
	}
	return cells
}
