package loss

import (
	"archive/zip"
	"encoding/json"
	"flag"
	"net/http"
	"os"
	"strings"
	"testing"
)

// Each testdata/release-*.zip was written by a released program, and is never changed. To add one:
//
//	go test ./tests/loss -run TestKeep -keep testdata/release-NAME.zip -by /path/to/released/dopusk
var (
	keep   = flag.String("keep", "", "write a state and its backup to this new zip file")
	keptBy = flag.String("by", "", "the released program that writes them")
)

// A keptRelease is what the released program said of its state, which is beside it in the zip with a backup.
type keptRelease struct {
	Export, Tokens, Verified string // the outputs of commands
	Audit, AuditHead         string
	Passwords                map[string]string
	Answers                  []keptAnswer
}

type keptAnswer struct {
	As     credential
	Path   string
	Status int
	Body   string // all of it in the API, and a phrase in a page
}

func TestKeep(t *testing.T) {
	if *keep == "" || *keptBy == "" {
		t.Skip("it only writes a fixture, with -keep and -by")
	}
	o := &office{t: t, dir: t.TempDir(), binary: *keptBy}
	o.run("init")
	write(t, o.path("rules/kept.yaml"), "sections: [{id: kept, prefixes: ['4360']}]")
	o.token = strings.TrimSpace(o.run("token", "create", "--user", "admin"))
	o.writeCards()
	kept := o.writeAccounts()
	o.keepAnswers(&kept)
	kept.Export, kept.Tokens, kept.Verified = o.run("export"), o.run("token", "list"), o.run("verify")
	verdict := strings.Fields(o.run("audit", "verify"))
	kept.Audit, kept.AuditHead = o.run("audit", "show"), verdict[len(verdict)-1]
	o.run("backup", "backup.tar")
	o.server.Stop()

	if t.Failed() {
		return
	}
	text, err := json.MarshalIndent(kept, "", "\t")
	must(t, err)
	write(t, o.path("kept.json"), string(text))
	must(t, os.RemoveAll(o.path("rules"))) // so that they come from the state
	must(t, os.RemoveAll(o.path("state/.dopusk-control")))
	out, err := os.OpenFile(*keep, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	must(t, err)
	packed := zip.NewWriter(out)
	must(t, packed.AddFS(os.DirFS(o.dir)))
	must(t, packed.Close())
	must(t, out.Close())
}

// writeCards leaves imported cards, single writes that an import has followed, and single writes that none has.
func (o *office) writeCards() {
	o.pipe(table(200, "Первый импорт"), "import", "-")
	o.serve()
	o.expect(http.StatusCreated, http.MethodPost, "/v1/cards", `{"designation": "BEFORE", "title": "Before the import", "label": "internal"}`)
	o.expect(http.StatusCreated, http.MethodPut, cardPath("BEFORE")+"/files/old.txt", "Old")
	o.pipe(table(300, "Блок питания"), "import", "-")

	card := cardPath(numbered(0))
	for _, write := range [][3]string{
		{http.MethodPost, "/v1/cards", `{"designation": "абвг.468332.001сб", "title": "Плата, \"А\"\nвторая", "products": ["meter"], "fields": {"Листов": "2"}}`},
		{http.MethodPatch, card, `{"type": "Э3", "section": "devices", "class": "design"}`},
		{http.MethodPut, card + "/label", `{"label": "secret"}`},
		{http.MethodPut, card + "/files/a.txt", "First"},
		{http.MethodPut, card + "/files/a.txt", "Second"},
		{http.MethodPut, card + "/files/gone.txt", "Gone"},
		{http.MethodDelete, card + "/files/gone.txt", ""},
		{http.MethodDelete, cardPath(numbered(1)), ""},
		{http.MethodDelete, cardPath(numbered(2)), ""},
		{http.MethodPost, "/v1/cards", object(map[string]string{"designation": numbered(2), "title": "Registered again"})},
		{http.MethodPost, "/v1/cards", `{"designation": "BRIEF"}`},
		{http.MethodDelete, cardPath("BRIEF"), ""},
	} {
		if got := o.try(write[0], write[1], write[2]); got.Status/100 != 2 {
			o.t.Fatalf("%v: got %d %s", write, got.Status, got.Body)
		}
	}
}

func (o *office) writeAccounts() keptRelease {
	o.pipe(keptPassword, "passwd", "bob")
	session, _ := o.signIn("bob", keptPassword)
	o.ask(session, "psu", "Repairs")
	app, revoked := bearer(o.run("token", "create", "--app", "cad")), bearer(o.run("token", "create", "--app", "retired"))
	o.run("token", "revoke", "--app", "retired")
	return keptRelease{
		Passwords: map[string]string{"bob": keptPassword},
		Answers: []keptAnswer{
			{As: app, Path: "/v1/cards?user=bob&limit=5"},
			{As: revoked, Path: "/v1/cards?user=bob"},
			{As: session, Path: "/requests", Body: "Bob Example"},
			{As: bearer(o.token), Path: "/admin/requests", Body: "Repairs"},
		},
	}
}

func (o *office) keepAnswers(kept *keptRelease) {
	files := cardPath(numbered(0)) + "/files/"
	for _, path := range []string{
		"/v1/cards?limit=1000", "/v1/cards?q=плата", "/v1/cards?section=kept&limit=1", "/v1/facets", cardPath(numbered(0)), cardPath(numbered(1)),
		cardPath("BRIEF"), files + "a.txt?version=1", files + "a.txt", files + "gone.txt", cardPath("BEFORE") + "/files/old.txt",
	} {
		kept.Answers = append(kept.Answers, keptAnswer{As: bearer(o.token), Path: path})
	}
	for i := range kept.Answers {
		answer := &kept.Answers[i]
		got := o.send(answer.As, http.MethodGet, answer.Path, "")
		expectIn(o.t, got.Body, answer.Body)
		if answer.Status = got.Status; answer.Body == "" && got.Status == http.StatusOK {
			answer.Body = got.Body
		}
	}
}
