package api

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func expectPage(t *testing.T, got page, want []string, total int, more bool) {
	t.Helper()
	if !slices.Equal(got.designations(), want) || got.Total != total || (got.NextCursor != nil) != more {
		t.Fatalf("got %q of %d, more: %t\nwant %q of %d, more: %t", got.designations(), got.Total, got.NextCursor != nil, want, total, more)
	}
}

func expectNoAccess(t *testing.T, client site.Client, user string) {
	t.Helper()
	// Null in place of the list would break a client that loops over it.
	if got := client.Get("/v1/cards?user=" + user); !strings.HasPrefix(got.Body, `{"cards":[],"total":0,"next_cursor":null,`) {
		t.Errorf("%s lists %d %s", user, got.Status, got.Body)
	}
	if allowed(t, client, user, "card", drawing) {
		t.Errorf("%s may know of the card", user)
	}
	expectProblem(t, client, get(cardPath(drawing)+"?user="+user), http.StatusNotFound)
}

func TestPagesAreFullThoughOnlyTheLastCardsAreVisible(t *testing.T) {
	const cards = 100_000
	var rows strings.Builder
	var all []string
	for n := range cards {
		product := "stand"
		if n >= cards-30 {
			product = "nn"
		}
		all = append(all, numbered(n))
		rows.WriteString(numbered(n) + "," + product + ",open\n")
	}
	s := serve(t, plantViewsNN, rows.String())
	petrov, orlova := s.User("petrov"), s.User("orlova")

	first := list(t, petrov, "limit=25")
	expectPage(t, first, all[cards-30:cards-5], 30, true)
	expectPage(t, list(t, petrov, "limit=25&cursor="+*first.NextCursor), all[cards-5:], 30, false)
	expectPage(t, list(t, petrov, "limit=30"), all[cards-30:], 30, false)

	expectPage(t, list(t, orlova, ""), all[:50], cards, true)
	largest := list(t, orlova, "limit=1000")
	expectPage(t, largest, all[:1000], cards, true)
	// Another's cursor gives a place and no rights.
	expectPage(t, list(t, petrov, "cursor="+*largest.NextCursor), all[cards-30:], 30, false)
}

func TestCardGrantedByThreeRulesIsListedOnce(t *testing.T) {
	s := serve(t, plantViewsNN+
		"  - {id: by-type, who: {position: engineer}, what: {type: СБ}, allow: card}\n"+
		"  - {id: by-name, who: {user: petrov}, what: {document: "+drawing+"}, allow: copy}\n", oneCard)
	expectPage(t, list(t, s.User("petrov"), "limit=1"), []string{drawing}, 1, false)
}

func TestWithoutAGrantNothingIsListed(t *testing.T) {
	for name, rules := range map[string]string{
		"no rules":     "",
		"only denials": "  - {id: no-stand, who: everyone, what: {product: stand}, deny: card}\n",
	} {
		t.Run(name, func(t *testing.T) { expectNoAccess(t, serve(t, rules, oneCard).App(), "petrov") })
	}
}

func TestDeniedUserInAnAllowedGroupGetsNothing(t *testing.T) {
	app := serve(t, plantViewsNN+"  - {id: not-petrov, who: {user: petrov}, what: everything, deny: card}\n", oneCard).App()
	expectNoAccess(t, app, "petrov")
	if got := post("/v1/filter", `{"user":"petrov"}`).by(app).Body; !strings.Contains(got, `"where":"FALSE"`) {
		t.Errorf("the filter is %s", got)
	}
	expectPage(t, list(t, app, "user=ivanov"), []string{drawing}, 1, false)
}

func TestUndefinedFilterIDMatchesNothing(t *testing.T) {
	petrov := serve(t, plantViewsNN, oneCard).User("petrov")
	for _, filter := range []string{"product", "type", "section", "class", "label"} {
		expectPage(t, list(t, petrov, filter+"=undefined"), nil, 0, false)
	}
	expectPage(t, list(t, petrov, "product=undefined&product=nn"), []string{drawing}, 1, false)
}

func TestListingThatRunsOutOfTimeIsWholeOrAnError(t *testing.T) {
	var rows strings.Builder
	for n := range 1000 {
		rows.WriteString(numbered(n) + ",nn,open\n")
	}
	s, failures := serve(t, plantViewsNN, rows.String()), 0
	for _, user := range []string{"petrov", "ivanov", "smirnova", "orlova"} {
		for whole, wait := false, time.Duration(0); !whole; wait = wait*3/2 + time.Microsecond {
			ctx, cancel := context.WithTimeout(t.Context(), wait)
			got, err := s.List(ctx, archive.Caller{User: user}, archive.Query{Text: "абвг", Limit: 1000})
			cancel()
			if whole = err == nil; whole && len(got.Cards) != 1000 || !whole && (got.Cards != nil || !errors.Is(err, context.DeadlineExceeded)) {
				t.Fatalf("within %v: %d cards, %v", wait, len(got.Cards), err)
			} else if !whole {
				failures++
			}
		}
	}
	if failures == 0 {
		t.Error("no listing ran out of time")
	}
}
