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

func expectHistory(t *testing.T, s *site.Site, by archive.Caller, designation string, want ...string) {
	t.Helper()
	events, err := s.History(t.Context(), by, designation)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range events {
		line := strings.Join([]string{e.Kind, e.By, e.Fields, e.Replaces, e.File, e.Note}, " ")
		for _, c := range e.Changes {
			line += fmt.Sprint(" ", c.Member, c.From, c.To)
		}
		got = append(got, strings.Join(strings.Fields(line), " "))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s, for %s (-want +got):\n%s", designation, by.User, diff)
	}
}

func TestAHistoryFollowsTheCardAndNotTheDesignation(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard+"X-1,nn,open\n")
	orlova, smirnova := s.User("orlova"), s.User("smirnova")
	expect(t, patch("X-1", `{"fields":{"Чужое":"1"}}`).by(smirnova), http.StatusOK)
	expect(t, remove(cardPath("X-1")).by(orlova), http.StatusNoContent)
	upload(drawing, "a.pdf", "first").by(smirnova)
	replace("b.pdf", "a.pdf", "АБВГ.12-2024", "second").by(smirnova)
	expect(t, patch(drawing, `{"type":"none"}`).by(smirnova), http.StatusBadRequest)
	expect(t, renameTo("X-1").by(smirnova), http.StatusOK)
	expect(t, post("/v1/cards", `{"designation":"`+drawing+`"}`).by(smirnova), http.StatusCreated)
	changeAll(t, s, asArchivist, archive.Query{}, archive.BulkChange{Step: "set-status", Status: "draft"})
	expect(t, patch("X-1", `{"status":"annulled","replaced_by":"X-2","fields":{"Шкаф":"7"}}`).by(orlova), http.StatusOK)

	expectHistory(t, s, asArchivist, "X-1",
		"edit orlova Шкаф status[draft] [annulled] replaced_by[] [X-2]", "bulk smirnova status[active] [draft]",
		"rename smirnova designation["+drawing+"] [X-1]", "upload smirnova a.pdf b.pdf АБВГ.12-2024", "upload smirnova a.pdf", "import")
	expectHistory(t, s, asArchivist, drawing, "bulk smirnova status[active] [draft]", "register smirnova")
	if _, err := s.History(t.Context(), archive.Caller{User: "petrov"}, "X-1"); !errors.Is(err, archive.ErrForbidden) {
		t.Errorf("a reader got %v", err)
	}
}

func TestAHistoryShowsNothingHidden(t *testing.T) {
	s := serve(t, "", drawing+",nn,secret\n")
	orlova := s.User("orlova")
	upload(drawing, "тайна.pdf", "x").by(orlova)
	remove(filePath(drawing, "тайна.pdf")).by(orlova)
	expect(t, call{http.MethodPut, cardPath(drawing) + "/label", `{"label":"open"}`}.by(orlova), http.StatusOK)
	patch(drawing, `{"products":["nn","zarya"]}`).by(orlova)
	patch(drawing, `{"products":["stand"]}`).by(orlova)

	expectHistory(t, s, asArchivist, drawing, "edit orlova product[nn] [stand]")
	expectHistory(t, s, asAdmin, drawing, "edit orlova product[nn zarya] [stand]", "edit orlova product[nn] [nn zarya]",
		"relabel orlova label[secret] [open]", "delete-file orlova тайна.pdf", "upload orlova тайна.pdf", "import")
}
