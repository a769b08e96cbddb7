package leak

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// The clerk is cleared for more than his head, who is also denied one open card.
const reviewRules = `labels: [open, secret]
positions: [{id: clerk}]
groups: [{id: plant, head: head}]
users:
  - {id: admin, position: clerk, groups: plant, role: admin}
  - {id: head, position: clerk, groups: plant}
  - {id: clerk, position: clerk, groups: plant, clearance: secret}
rules:
  - {id: head, who: {user: head}, what: everything, allow: card}
  - {id: barred, who: {user: head}, what: {document: BARRED-1}, deny: card}
  - {id: one-card, who: {user: clerk}, what: {document: OPEN-1}, allow: view}
  - {id: secret-card, who: {user: clerk}, what: {document: SECRET-1}, allow: view}
  - {id: barred-card, who: {user: clerk}, what: {document: [OPEN-1, BARRED-1]}, allow: view}
`

// A reviewTwin has begun a review after the clerk opened those cards.
func reviewTwin(t *testing.T, rules, cards string, opened ...string) *world {
	w := open(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(reviewRules + rules)}})}, server.SignIn{})
	w.Fill([]byte("designation,label,products\nOPEN-1,open,\n" + cards))
	for _, designation := range append(opened, "OPEN-1") {
		_, err := w.Card(t.Context(), archive.Caller{User: "clerk"}, archive.Subject{}, designation)
		must(t, err)
	}
	workstation, err := w.Workstation(t.Context(), officeAdmin)
	must(t, err)
	must(t, workstation.StartRound(t.Context()))
	return w
}

func TestAHeadsReviewTellsOfNothingHidden(t *testing.T) {
	bare := reviewTwin(t, `  - {id: z, who: {user: clerk}, what: {product: radar}, allow: copy}
products: [{id: radar}]
`, "")
	full := reviewTwin(t, `  - {id: for-zarya, name: Zarya, reason: Zarya, who: {user: clerk}, what: {product: radar}, allow: copy}
  - {id: product, who: {user: clerk}, what: {product: zarya}, allow: copy}
  - {id: mixed, who: {user: clerk}, what: {product: [radar, zarya]}, allow: card}
  - {id: label, who: {user: clerk}, what: {label: secret}, allow: card}
products: [{id: radar, parts: zarya}, {id: zarya, label: secret}]
`, "SECRET-1,secret,radar\nBARRED-1,open,radar\nPART-1,open,zarya\n", "SECRET-1", "BARRED-1", "PART-1")
	as := func(w *world, login string, c call) site.Answer {
		by := cookie(w.session(login, ""))
		got := w.do(c, by)
		got.Header.Del("X-Request-Id") // it is random
		return got
	}
	compare := func(c call) site.Answer {
		t.Helper()
		got := as(full, "head", c)
		if diff := cmp.Diff(got, as(bare, "head", c)); diff != "" {
			t.Fatalf("%v tells of what is hidden (-with +without):\n%s", c, diff)
		}
		return got
	}
	page, field := plain.to("GET /review"), regexp.MustCompile(`name="(line-\w+)" value="drop"`)
	own := compare(page).Body
	if len(field.FindAllString(own, -1)) != 2 || !strings.Contains(own, "1 of 1") || !strings.Contains(own, "0 of 1") {
		t.Fatalf("the head gets %s", own)
	}
	admins := as(full, "admin", page).Body
	for _, id := range []string{"secret-card", "barred-card", "product", "mixed", "label"} {
		if !strings.Contains(admins, "item?id="+id+`"`) {
			t.Errorf("%s did not go to the admin", id)
		}
	}
	for text, want := range map[string]int{admins: http.StatusNotFound, own: http.StatusSeeOther} {
		for _, line := range field.FindAllStringSubmatch(text, -1) {
			if got := compare(form("round=1&" + line[1] + "=drop").to("POST /review")); got.Status != want {
				t.Errorf("%s: got %d, want %d", line[1], got.Status, want)
			}
		}
	}
	compare(page)

	if got := as(full, "admin", call{http.MethodPut, recipe{path: "/v1/cards/OPEN-1/label", kind: "application/json", body: `{"label":"secret"}`}}); got.Status != http.StatusOK {
		t.Fatal(got.Body)
	}
	as(bare, "admin", call{http.MethodDelete, recipe{path: "/v1/cards/OPEN-1"}})
	if strings.Contains(compare(page).Body, "OPEN-1") {
		t.Error("a card that was hidden after the start is still named")
	}
}
