package api

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

var asAdmin, asArchivist = archive.Caller{User: "orlova"}, archive.Caller{User: "smirnova"}

// manyCards are more than one page, one audit record or one plain commit takes.
func manyCards(t *testing.T, rules string) *site.Site {
	var rows strings.Builder
	for n := range 1200 {
		fmt.Fprintf(&rows, "%s,stand|zarya,open\n", numbered(n))
	}
	return serve(t, rules, rows.String()+oneCard+"X-1,stand,secret\n")
}

func changeAll(t *testing.T, s *site.Site, by archive.Caller, q archive.Query, change archive.BulkChange) archive.BulkReport {
	t.Helper()
	preview, err := s.ChangeAll(t.Context(), by, q, change, "")
	if err == nil {
		_, err = s.ChangeAll(t.Context(), by, q, change, preview.Fingerprint)
	}
	if err != nil {
		t.Fatal(err)
	}
	return preview
}

var onStand = archive.Query{Product: []string{"stand"}}

func TestABulkChangeTakesTheWholeListingAndNothingHidden(t *testing.T) {
	s := manyCards(t, "")
	orlova := s.User("orlova")
	if got := changeAll(t, s, asArchivist, onStand, archive.BulkChange{Step: "set-products", Products: []string{"nn"}}); got.Changed != 1200 || got.Impact != nil {
		t.Errorf("got %+v", got)
	}
	for query, want := range map[string]int{"product=nn": 1201, "product=zarya": 1200, "product=stand": 1} {
		if got := list(t, orlova, query).Total; got != want {
			t.Errorf("%s has %d cards, want %d", query, got, want)
		}
	}
	all := archive.Query{}
	changeAll(t, s, asArchivist, all, archive.BulkChange{Step: "set-field", Field: "Шкаф", Value: "7"})
	changeAll(t, s, asArchivist, all, archive.BulkChange{Step: "set-status", Status: "annulled"})
	changeAll(t, s, asArchivist, all, archive.BulkChange{Step: "add-products", Products: []string{"stand"}})
	changeAll(t, s, asArchivist, all, archive.BulkChange{Step: "remove-products", Products: []string{"nn"}})
	expect(t, orlova.Get(cardPath(numbered(1199))), http.StatusOK, `"Шкаф":"7"`, `"status":"annulled"`, `"products":["stand","zarya"]`)
	changeAll(t, s, asArchivist, all, archive.BulkChange{Step: "clear-field", Field: "шкаф"})
	expect(t, orlova.Get(cardPath(numbered(1199))), http.StatusOK, `"fields":{}`)
	expect(t, orlova.Get(cardPath("X-1")), http.StatusOK, `"status":"active"`)
}

func TestARefusedBulkChangeStoresNothing(t *testing.T) {
	s := manyCards(t, plantViewsNN)
	before := s.User("orlova").Get("/v1/cards?limit=1000").Body
	for _, c := range []struct {
		by     string
		change archive.BulkChange
		want   error
	}{
		{"smirnova", archive.BulkChange{}, archive.ErrInvalid},
		{"smirnova", archive.BulkChange{Step: "set-products"}, archive.ErrInvalid},
		{"smirnova", archive.BulkChange{Step: "set-field", Field: "Шкаф", Value: " "}, archive.ErrInvalid},
		{"smirnova", archive.BulkChange{Step: "set-field", Field: "label", Value: "x"}, archive.ErrInvalid},
		{"smirnova", archive.BulkChange{Step: "set-status"}, archive.ErrInvalid},
		{"smirnova", archive.BulkChange{Step: "set-status", Status: "gone"}, archive.ErrInvalid},
		{"smirnova", archive.BulkChange{Step: "remove-products", Products: []string{"zarya"}}, archive.ErrInvalid},
		{"smirnova", archive.BulkChange{Step: "set-label", Label: "open"}, archive.ErrForbidden},
		{"petrov", archive.BulkChange{Step: "set-status", Status: "draft"}, archive.ErrForbidden},
		{"orlova", archive.BulkChange{Step: "set-label", Label: "none"}, archive.ErrInvalid},
	} {
		if _, err := s.ChangeAll(t.Context(), archive.Caller{User: c.by}, archive.Query{}, c.change, ""); !errors.Is(err, c.want) {
			t.Errorf("%s, %+v: got %v, want %v", c.by, c.change, err, c.want)
		}
	}
	annul := archive.BulkChange{Step: "set-status", Status: "annulled"}
	preview, err := s.ChangeAll(t.Context(), asArchivist, onStand, annul, "")
	if err != nil {
		t.Fatal(err)
	}
	expect(t, post("/v1/cards", `{"designation":"Я-1","products":["stand"]}`).by(s.User("smirnova")), http.StatusCreated)
	if _, err := s.ChangeAll(t.Context(), asArchivist, onStand, annul, preview.Fingerprint); !errors.Is(err, archive.ErrChanged) {
		t.Errorf("a card that nobody previewed: got %v", err)
	}
	expect(t, remove(cardPath("Я-1")).by(s.User("orlova")), http.StatusNoContent)
	if s.User("orlova").Get("/v1/cards?limit=1000").Body != before {
		t.Error("a card was changed")
	}
}

func TestAnAdminSeesWhoWouldGainAndLose(t *testing.T) {
	s := manyCards(t, plantViewsNN+
		"  - {id: stand, who: {user: ivanov}, what: {product: stand}, allow: copy}\n"+
		"  - {id: one, who: {user: petrov}, what: {document: "+numbered(7)+"}, deny: view}\n")
	tell := func(i *archive.Impact) (lines []string) {
		for _, g := range i.Groups {
			lines = append(lines, fmt.Sprint(g.Users, " +", g.Gains, " -", g.Loses))
		}
		return lines
	}
	got := changeAll(t, s, asAdmin, onStand, archive.BulkChange{Step: "set-products", Products: []string{"nn"}})
	if diff := cmp.Diff([]string{"[petrov] +[1200 1199 0] -[0 0 0]", "[ivanov] +[0 0 0] -[0 0 1200]"}, tell(got.Impact)); diff != "" {
		t.Error(diff)
	}
	got = changeAll(t, s, asAdmin, archive.Query{Label: []string{"secret"}}, archive.BulkChange{Step: "set-label", Label: "open"})
	if diff := cmp.Diff([]string{"[ivanov petrov] +[1 1 0] -[0 0 0]", "[smirnova] +[1 1 1] -[0 0 0]"}, tell(got.Impact)); diff != "" {
		t.Error(diff)
	}

	const table = columns + "X-1,stand,open\nX-2,nn,open\n"
	options := archive.ImportOptions{DryRun: true, Access: true}
	report, err := s.ImportAs(t.Context(), asAdmin, strings.NewReader(table), options)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"[petrov] +[1 1 0] -[1 1 0]", "[ivanov orlova smirnova] +[1 1 1] -[0 0 0]"}
	if diff := cmp.Diff(want, tell(report.Access)); diff != "" {
		t.Error(diff)
	}
	if report, err = s.ImportAs(t.Context(), asArchivist, strings.NewReader(table), options); err != nil || report.Access != nil {
		t.Errorf("an archivist got %+v, %v", report.Access, err)
	}
}
