package admin

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

const maxDepth, maxInCell = 8, 4

// itemPath is the address of an item's form.
func itemPath(list, id string) string {
	return "/admin/" + list + "/item?" + url.Values{"id": {id}}.Encode()
}

type tablePage struct {
	ruleList
	Model    *access.Model
	Query    string
	Filters  []picker
	Filtered bool
	Total    int
	Rows     []tableRow
	Pager    pager

	Failure, Success string
}

type tableRow struct {
	term
	Depth   int
	Builtin bool
	Cells   []tableCell
}

type tableCell struct {
	field
	Terms []term
	More  int
}

func (t ruleList) page(c *frame.Context, w *archive.Workstation) error {
	items, written, err := t.items(w)
	if err != nil {
		return err
	}
	g, wanted := glossary{c.Frame, w.Model}, map[field]string{}
	page := tablePage{ruleList: t, Model: w.Model, Query: strings.TrimSpace(c.QueryParam("q"))}
	for _, f := range t.Fields {
		if !f.Filter {
			continue
		}
		id, err := g.resolve(f.Kind, strings.TrimSpace(c.QueryParam(f.Key)))
		if err != nil {
			_, page.Failure = c.Explain(err)
		}
		if page.Filters = append(page.Filters, g.picker(f, id, c.T(f.Heading))); id != "" {
			wanted[f] = id
		}
	}
	var rows []tableRow
	words := strings.Fields(strings.ToLower(page.Query))
	for id, item := range items {
		if matchesFilters(item, wanted, w.Model) && t.mentions(g, id, item, words) {
			rows = append(rows, tableRow{term: term{id, cmp.Or(titleOf(item), id)}, Builtin: written[id] == nil})
		}
	}
	slices.SortFunc(rows, func(a, b tableRow) int { return byName(a.term, b.term) })
	if page.Total, page.Filtered = len(rows), len(wanted)+len(words) > 0; t.children != nil && !page.Filtered {
		rows = asTree(rows, t.children(w.Model))
	}
	page.Rows, page.Pager = paginate(c, rows)
	for i, row := range page.Rows {
		page.Rows[i].Cells = t.cells(g, items[row.ID])
	}
	return pages.Show(c, http.StatusOK, "table", c.T(t.Heading), page)
}

func matchesFilters(item edit.Item, wanted map[field]string, m *access.Model) bool {
	for f, id := range wanted {
		if !slices.ContainsFunc(f.value(item, m).Texts, func(text string) bool { return text == id || f.Kind == "user" && access.Login(text) == id }) {
			return false
		}
	}
	return true
}

// mentions looks for each word in the item's texts, and in the names of the ids among them.
func (t ruleList) mentions(g glossary, id string, item edit.Item, words []string) bool {
	if len(words) == 0 {
		return true
	}
	texts := []string{id, strings.Join(item["document"].Texts, "")}
	for _, f := range t.Fields {
		for _, text := range item[f.Key].Texts {
			texts = append(texts, text, g.term(f.Kind, text).Name)
		}
	}
	all := strings.ToLower(strings.Join(texts, "\n"))
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(all, word) })
}

func (t ruleList) cells(g glossary, item edit.Item) (cells []tableCell) {
	for _, f := range t.Fields {
		if texts := f.value(item, g.model).Texts; f.Column {
			shown := min(len(texts), maxInCell)
			cells = append(cells, tableCell{f, g.terms(f.Kind, texts[:shown]), len(texts) - shown})
		}
	}
	return cells
}

// asTree shows a shared part under each of its wholes, but its own parts only once: else the tree could be huge.
func asTree(rows []tableRow, children map[string][]string) (tree []tableRow) {
	places, isChild, unfolded := map[string]int{}, map[string]bool{}, map[string]bool{}
	for i, row := range rows {
		places[row.ID] = i
		for _, id := range children[row.ID] {
			isChild[id] = true
		}
	}
	var grow func(row tableRow, depth int)
	grow = func(row tableRow, depth int) {
		row.Depth = min(depth, maxDepth)
		if tree = append(tree, row); unfolded[row.ID] {
			return
		}
		unfolded[row.ID] = true
		slices.SortFunc(children[row.ID], func(a, b string) int { return places[a] - places[b] })
		for _, id := range children[row.ID] {
			grow(rows[places[id]], depth+1)
		}
	}
	for _, row := range rows {
		if !isChild[row.ID] {
			grow(row, 0)
		}
	}
	return tree
}
