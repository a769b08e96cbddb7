package agreement

import (
	"math/rand/v2"
	"net/url"
	"slices"
	"strconv"
	"testing"

	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

type page struct {
	Cards      []reference.ShownCard `json:"cards"`
	Total      int                   `json:"total"`
	NextCursor *string               `json:"next_cursor"`
}

func listEverything(t *testing.T, w *world) {
	dice := w.dice()
	for _, login := range w.logins() {
		for _, action := range reference.Actions {
			w.walk(t, dice, login, action, reference.Filter{}, []int{7, 13, 23, 999}[dice.IntN(4)])
		}
	}
}

func listFiltered(t *testing.T, w *world) {
	dice := w.dice()
	for _, login := range w.logins() {
		// Each product by itself, because one that is hidden or has hidden parts is easy to miss.
		for _, product := range w.Products {
			w.walk(t, dice, login, reference.ActionCard, reference.Filter{Product: []string{product.ID}}, 999)
		}
		for _, action := range reference.Actions {
			w.walk(t, dice, login, action, w.filter(dice), []int{1, 3, 5}[dice.IntN(3)])
		}
	}
}

// filter takes its ids from two cards, so that its cells often match together.
func (w *world) filter(dice *rand.Rand) reference.Filter {
	a, b := w.registered[dice.IntN(len(w.registered))], w.registered[dice.IntN(len(w.registered))]
	x, y := w.Classify(a), w.Classify(b)
	cell := func(ids ...string) []string {
		if dice.IntN(5) >= 2 {
			return nil
		}
		return append(ids, "undefined")[:1+dice.IntN(len(ids)+1)]
	}
	return reference.Filter{
		Product: cell(slices.Concat(a.Products, b.Products)...),
		Type:    cell(x.Type, y.Type), Section: cell(x.Section, y.Section), Class: cell(x.Class, y.Class),
		Label: cell(a.Label, b.Label), Status: cell(a.StatusInForce(), b.StatusInForce()),
	}
}

func (w *world) walk(t *testing.T, dice *rand.Rand, login, action string, f reference.Filter, limit int) {
	t.Helper()
	client, user := w.either(dice, login)
	query := url.Values{
		"action": {action}, "limit": {strconv.Itoa(limit)},
		"product": f.Product, "type": f.Type, "section": f.Section, "class": f.Class, "label": f.Label, "status": f.Status,
	}
	if user != "" {
		query.Set("user", user)
	}
	all := w.reference.Listing(login, action, f, w.date)
	for rest := all; ; {
		want := rest[:min(limit, len(rest))]
		rest = rest[len(want):]

		got := site.Decode[page](t, client.Get("/v1/cards?"+query.Encode()))
		var designations []string
		for _, card := range got.Cards {
			designations = append(designations, card.Designation)
		}
		if !slices.Equal(designations, want) || got.Total != len(all) || (got.NextCursor != nil) != (len(rest) > 0) {
			t.Fatalf("%s lists %v:\ngot  %q of %d, more: %t\nwant %q of %d, more: %t",
				login, query, designations, got.Total, got.NextCursor != nil, want, len(all), len(rest) > 0)
		}
		for _, card := range got.Cards {
			w.expectCard(t, login, card.Designation, card)
		}
		if got.NextCursor == nil {
			return
		}
		query.Set("cursor", *got.NextCursor)
	}
}
