package agreement

import (
	"maps"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

func searchText(t *testing.T, w *world) {
	dice, found := w.dice(), 0
	for _, login := range w.logins() {
		for range 12 {
			action, typed, filter := reference.Actions[dice.IntN(3)], w.typed(dice), reference.Filter{}
			if dice.IntN(4) == 0 {
				filter.Label = w.Labels[:1]
			}
			want, labels := []string{}, map[string]int{}
			for _, designation := range w.reference.Listing(login, action, filter, w.date) {
				card := w.registered[slices.IndexFunc(w.registered, func(c reference.Card) bool { return c.Designation == designation })]
				if card.Has(typed) {
					want = append(want, designation)
					labels[card.Label]++
				}
			}
			query := url.Values{"user": {login}, "action": {action}, "label": filter.Label, "text": {typed}}
			if got := w.found(t, query); !slices.Equal(got, want) {
				t.Fatalf("%v:\ngot  %q\nwant %q", query, got, want)
			}
			counts := map[string]int{}
			for _, f := range site.Decode[map[string][]facet](t, w.app.Get("/v1/facets?"+query.Encode()))["label"] {
				counts[f.ID] = f.Count
			}
			if !maps.Equal(counts, labels) {
				t.Fatalf("the labels of %v:\ngot  %v\nwant %v", query, counts, labels)
			}
			found += len(want)
		}
	}
	if found == 0 {
		t.Error("no search found anything")
	}
	w.textFindsAllThatQDoes(t, dice)
}

// textFindsAllThatQDoes types any stretch of a card, also with the slips that the reference does not know.
func (w *world) textFindsAllThatQDoes(t *testing.T, dice *rand.Rand) {
	slips := strings.NewReplacer("А", "A", "С", "c", "0", "О", "3", "з", " ", "")
	for i := range 60 {
		card := w.registered[dice.IntN(len(w.registered))]
		letters := []rune([]string{card.Designation, slips.Replace(card.Designation), card.Title + "."}[i%3])
		from := dice.IntN(len(letters))
		typed, admin := string(letters[from:from+1+dice.IntN(len(letters)-from)]), w.Users[0].Login
		byText := w.found(t, url.Values{"user": {admin}, "text": {typed}})
		for _, designation := range w.found(t, url.Values{"user": {admin}, "q": {typed}}) {
			if !slices.Contains(byText, designation) {
				t.Fatalf("only q finds %s by %q", designation, typed)
			}
		}
	}
}

func (w *world) found(t *testing.T, query url.Values) (designations []string) {
	t.Helper()
	got := site.Decode[page](t, w.app.Get("/v1/cards?limit=1000&"+query.Encode()))
	if got.Total != len(got.Cards) {
		t.Fatalf("%v gives %d cards and a total of %d", query, len(got.Cards), got.Total)
	}
	for _, card := range got.Cards {
		designations = append(designations, card.Designation)
	}
	return designations
}

// typed is what someone might type to find a card, which may be hidden or missing.
func (w *world) typed(dice *rand.Rand) string {
	card := w.Cards[dice.IntN(len(w.Cards))]
	groups, words := reference.Words(card.Designation), reference.Words(card.Text())
	switch dice.IntN(6) {
	case 0:
		return card.Designation
	case 1:
		return strings.Join(groups[dice.IntN(min(2, len(groups))):], []string{"", " "}[dice.IntN(2)])
	}
	var typed []string
	for range 1 + dice.IntN(2) {
		word := words[dice.IntN(len(words))]
		if i := slices.IndexFunc(reference.Forms, func(forms []string) bool { return slices.Contains(forms, word) }); i >= 0 {
			word = reference.Forms[i][dice.IntN(len(reference.Forms[i]))]
		} else if len(word) > 4 && word[0] <= 'z' && dice.IntN(2) == 0 {
			word = word[:4]
		}
		typed = append(typed, word)
	}
	// A short word may be a part of a designation that has a look-alike of it.
	if text := strings.Join(typed, ", "); len([]rune(text)) > 2 {
		return text
	}
	return card.Fields["Инв. №"]
}
