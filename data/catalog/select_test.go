package catalog_test

import (
	"testing"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

func TestASelectionIsRecalledOnlyForTheSameQuestionOfTheSameCards(t *testing.T) {
	const block, board, frame = "АБВГ.436234.001", "АБВГ.436234.002", "АБВГ.436234.003"
	f := newFixture(t, card(block, "Блок"), card(board, "Плата"))
	seeing := func(what access.What) *catalog.Reach {
		row := access.Bearing{Row: &access.Row{What: what}, Actions: access.Card.Bit()}
		return &catalog.Reach{Scopes: access.NewScopes([]access.Bearing{row}, nil, nil)}
	}
	all, one := seeing(access.What{}), seeing(access.What{Document: []string{board}})
	selects := func(r *catalog.Reach, asked catalog.Selection, want ...string) {
		t.Helper()
		for range 2 {
			set, err := f.now.Select(r, asked)
			must(t, err)
			equal(t, want, set.After("", 10))
		}
	}
	plain := catalog.Selection{Action: access.Card}
	selects(all, plain, block, board)
	selects(one, plain, board)
	selects(all, catalog.Selection{Action: access.View})
	selects(all, catalog.Selection{Action: access.Card, Text: "блок"}, block)
	selects(all, catalog.Selection{Action: access.Card, What: access.What{Product: []string{}}})
	registrar := &catalog.Reach{Scopes: access.NewScopes(append([]access.Bearing{{Row: &access.Row{}, Actions: access.Register.Bit()}}, one.Rows...), nil, nil)}
	selects(registrar, catalog.Selection{Action: access.Register}, board) // a hidden card stays so
	f.put(card(frame, "Рама"))
	selects(all, plain, block, board, frame)
}
