package agreement

import (
	"net/http"
	"net/url"
	"reflect"
	"testing"

	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

func openCards(t *testing.T, w *world) {
	dice := w.dice()
	for _, q := range w.sample(t, w.questions(w.reference, w.Cards), 20) {
		path := "/v1/cards/" + url.PathEscape(q.card.Designation)
		client, user := w.either(dice, q.user)
		if user != "" {
			path += "?user=" + url.QueryEscape(user)
		}
		answer := client.Get(path)
		if _, visible := w.reference.Card(q.user, q.card.Designation, w.date); visible {
			w.expectCard(t, q.user, q.card.Designation, site.Decode[reference.ShownCard](t, answer))
		} else if answer.Status != http.StatusNotFound {
			t.Fatalf("%s opens %q: got %d %s, want 404", q.user, q.card.Designation, answer.Status, answer.Body)
		}
	}
}

func (w *world) expectCard(t *testing.T, login, designation string, got reference.ShownCard) {
	t.Helper()
	if want, _ := w.reference.Card(login, designation, w.date); !reflect.DeepEqual(got, want) {
		t.Fatalf("the card as %s gets it:\ngot  %+v\nwant %+v", login, got, want)
	}
}
