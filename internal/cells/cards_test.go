package cells_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dopusk/internal/cells"
)

// Cells name only a and b. So c stands for all other ids, except as a label: there are only two of those.
var universe = &cells.Universe{Labels: []string{"a", "b"}, ProductsOf: func(designation string) []string {
	return map[string][]string{"a": {"b"}}[designation]
}}

func everyCard() (cards []*cells.Card) {
	ids := []string{"a", "b", "c"}
	for n := range 3 * 3 * 3 * 3 * 2 * 3 {
		for _, products := range [][]string{nil, {"a"}, {"b"}, {"a", "b"}} {
			card := &cells.Card{Designation: ids[n%3], Type: ids[n/3%3], Section: ids[n/9%3], Class: ids[n/27%3], Label: ids[n/81%2]}
			card.Status = []cells.Status{cells.Draft, "", cells.Annulled}[n/162]
			card.Products = slices.Concat(products, universe.ProductsOf(card.Designation))
			cards = append(cards, card)
		}
	}
	return cards
}

func randomWhat(dice *rand.Rand) cells.What {
	cell := func() []string {
		if dice.IntN(3) > 0 {
			return nil
		}
		return [][]string{{"a"}, {"a"}, {"b"}, {"b"}, {"b", "a"}, {"b", "a", "b"}, {}}[dice.IntN(7)]
	}
	what := cells.What{Document: cell(), Product: cell(), Type: cell(), Section: cell(), Class: cell(), Label: cell()}
	if dice.IntN(3) == 0 {
		what.Status = [][]string{{"active"}, {"draft"}, {"draft", "annulled"}, cells.Statuses}[dice.IntN(4)]
	}
	return what
}

func TestSetsOfCardsAgreeWithTryingEveryCard(t *testing.T) {
	dice, all := rand.New(rand.NewPCG(1, 0)), everyCard()
	seen := map[[2]bool]int{}
	for range 3000 {
		first := randomWhat(dice)
		history, sets := []cells.What{first}, []cells.Cards{universe.Cards(first)}
		cards := slices.DeleteFunc(slices.Clone(all), func(c *cells.Card) bool { return !first.Holds(c) })
		for len(history) < 5 && len(sets) > 0 {
			next := randomWhat(dice)
			history = append(history, next)
			box, overlaps, covers := next.Box(), false, true
			var rest []cells.Cards
			for _, set := range sets {
				overlaps, covers, rest = overlaps || set.Overlaps(box), covers && box.Covers(set), append(rest, set.Minus(box)...)
			}
			before := len(cards)
			sets, cards = rest, slices.DeleteFunc(cards, next.Holds)
			if overlaps != (len(cards) < before) || covers != (len(cards) == 0) || covers != (len(rest) == 0) {
				t.Fatalf("the first less the others of %#v:\noverlaps %t, covers %t, %d sets are left; but %d of %d cards are left",
					history, overlaps, covers, len(rest), len(cards), before)
			}
			seen[[2]bool{overlaps, covers}]++
		}
	}
	for _, outcome := range [][2]bool{{false, false}, {false, true}, {true, false}, {true, true}} {
		if seen[outcome] < 100 {
			t.Errorf("overlaps and covers were %v only %d times", outcome, seen[outcome])
		}
	}
}
