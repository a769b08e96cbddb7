package transfer

import (
	"context"
	"fmt"
	"path"

	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
)

// byField finds a file's card by the longest value of a field that its name starts with.
func byField(ctx context.Context, v *core.View, field string, paths []string) (cardFinder, error) {
	holders := map[string][]string{} // up to two cards for each value that some name may start with
	for _, p := range paths {
		for _, start := range nameStarts(path.Base(p)) {
			holders[start] = nil
		}
	}
	folded, exists := table.Fold(field), false
	err := v.Cards.Each(ctx, func(card *catalog.Card) error {
		for name, value := range card.Fields {
			if name != field && (card.Fields[field] != "" || table.Fold(name) != folded) {
				continue
			}
			exists, value = true, table.Fold(value)
			if cards, wanted := holders[value]; wanted && (len(cards) == 0 || len(cards) == 1 && cards[0] != card.Designation) {
				holders[value] = append(cards, card.Designation)
			}
		}
		return nil
	})
	if err == nil && !exists {
		err = fmt.Errorf("no card has the field %q", field)
	}
	return func(v *core.View, name string) (*catalog.Card, error) {
		for _, start := range nameStarts(name) {
			switch cards := holders[start]; len(cards) {
			case 1:
				return v.Stored(cards[0])
			case 2:
				return nil, refusal.New(refusal.ErrNotFound, "attach.SharedValue", message.Or(cards), field)
			}
		}
		return nil, refusal.New(refusal.ErrNotFound, "attach.NoValue", field)
	}, err
}

// nameStarts lists, longest first, the beginnings of a name that cut into no word or number.
func nameStarts(name string) (starts []string) {
	for end := len(name); end > 0; end-- {
		if startsRest(name[end:]) {
			starts = append(starts, table.Fold(name[:end]))
		}
	}
	return starts
}
