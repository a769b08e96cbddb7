package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// records gives each as: event, caller, user, action, document, allow, grants, denials, documents.
func records(t *testing.T, s *site.Site, filter archive.AuditFilter) (all []string) {
	t.Helper()
	var text bytes.Buffer
	if err := s.ShowAudit(t.Context(), &text, filter); err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(text.Bytes()) {
		var r struct {
			Event  string
			Caller struct{ App, User string }
			Input  struct{ User, Action, Document string }
			Result struct {
				Allow                      bool
				Grants, Denials, Documents []string
			}
		}
		if err := json.Unmarshal(line, &r); err != nil {
			t.Fatal(err)
		}
		all = append(all, strings.Join(strings.Fields(fmt.Sprintln(r.Event, r.Caller.App+r.Caller.User, r.Input.User, r.Input.Action, r.Input.Document,
			r.Result.Allow, r.Result.Grants, r.Result.Denials, r.Result.Documents)), " "))
	}
	return all
}

func TestEveryOperationIsAudited(t *testing.T) {
	s := serve(t, plantViewsNN, "X-1,nn,open\nX-2,nn,secret\n")
	app, petrov, smirnova, orlova := s.App(), s.User("petrov"), s.User("smirnova"), s.User("orlova")
	decide(question("Petrov", "view", "x-1")).by(app)
	batch(question("petrov", "card", "X-2"), question("nobody", "card", "x-3")).by(app)
	petrov.Get("/v1/cards")
	petrov.Get(cardPath("X-2"))
	upload("X-1", "a", "x").by(smirnova)
	petrov.Get(filePath("X-1", "a"))
	smirnova.Get(filePath("X-1", "a"))
	post("/v1/cards", `{"designation":"X-2"}`).by(smirnova)
	remove(cardPath("X-1")).by(smirnova)
	relabel("X-1", "secret").by(orlova)
	orlova.Get("/v1/who?action=card&document=X-1")

	want := []string{
		"import true [] [] [X-1 X-2]",
		"token-create true [] [] []",
		"token-create petrov true [] [] []",
		"token-create smirnova true [] [] []",
		"token-create orlova true [] [] []",
		"decide test petrov view X-1 true [plant-nn] [] []",
		"decide test petrov card X-2 false [plant-nn] [clearance] []",
		"decide test nobody card X-3 false [] [] []",
		"list petrov petrov card true [] [] [X-1]",
		"card petrov petrov card X-2 false [plant-nn] [clearance] []",
		"upload smirnova smirnova edit X-1 true [role:archivist] [] []",
		"copy petrov petrov copy X-1 false [] [] []",
		"copy smirnova smirnova copy X-1 true [role:archivist] [] []",
		"register smirnova smirnova register X-2 false [role:archivist] [] []",
		"delete smirnova smirnova delete X-1 false [] [] []",
		"relabel orlova orlova relabel X-1 true [role:admin] [] []",
		"who orlova card X-1 true [] [] []",
	}
	if diff := cmp.Diff(want, records(t, s, archive.AuditFilter{})); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
	if got := records(t, s, archive.AuditFilter{User: "PETROV", Document: "x-1"}); !slices.Equal(got, []string{want[5], want[8], want[11]}) {
		t.Errorf("the filter gave %q", got)
	}
}

func TestNothingIsAnsweredOrWrittenWithoutItsRecord(t *testing.T) {
	site.SkipIfShared(t, "it puts a file in the place of the log's folder")
	s := serve(t, plantViewsNN, oneCard)
	orlova := s.User("orlova")
	expect(t, upload(drawing, "a.pdf", "bytes").by(orlova), http.StatusCreated)
	before, token := orlova.Get("/v1/cards"), orlova.Token
	s.Stop()

	log := filepath.Join(s.Options.State, "audit")
	if os.Rename(log, log+".away") != nil || os.WriteFile(log, nil, 0o600) != nil {
		t.Fatal("the log could not be blocked")
	}
	orlova = site.Start(t, s.Options).Stranger()
	orlova.Token = token
	for _, c := range slices.Concat(readings("orlova", ""), writings(drawing), []call{
		get(filePath(drawing, "a.pdf")), post("/v1/cards", `{"designation":"X"}`), get("/v1/who?action=card&document=X"),
	}) {
		expectProblem(t, orlova, c, http.StatusInternalServerError, "allowed nothing")
	}
	if os.Remove(log) != nil || os.Rename(log+".away", log) != nil {
		t.Fatal("the log could not be put back")
	}
	if after := orlova.Get("/v1/cards"); after.Body != before.Body {
		t.Errorf("the cards changed: %s", after.Body)
	}
}
