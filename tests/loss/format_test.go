package loss

import (
	"archive/zip"
	"bytes"
	"flag"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	bolt "go.etcd.io/bbolt"

	"dopusk/data/access"
	"dopusk/data/example"
	"dopusk/data/requests"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// Each zip in testdata was written by the version of its day, and is never changed. When a format changes, add one:
//
//	go test ./tests/loss -run TestKeep -keep testdata/format-2.zip
var keep = flag.String("keep", "", "write a fixture of today's formats to this new file")

const keptPassword = "an example's password"

var keptAt = time.Date(2026, 6, 1, 9, 0, 0, 0, time.UTC)

func keptOptions(state string) archive.Options {
	return archive.Options{Rules: "rules", State: state, Serving: true, Now: func() time.Time { return keptAt }}
}

func TestKeep(t *testing.T) {
	if *keep == "" {
		t.Skip("it only writes a fixture, with -keep")
	}
	out, err := os.OpenFile(*keep, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	must(t, err)
	t.Chdir(t.TempDir())
	must(t, os.CopyFS("rules", example.Starter()))
	s := site.Start(t, keptOptions("state"))
	s.Fill([]byte(table(150, "Блок питания")))
	admin, card := s.User("admin"), cardPath(numbered(0))
	for _, write := range [][3]string{
		{http.MethodPost, "/v1/cards", `{"designation": "абвг.468332.001сб", "title": "Плата, \"А\"\nвторая", "products": ["meter"], "fields": {"Листов": "2"}}`},
		{http.MethodPatch, card, `{"type": "Э3", "section": "devices", "class": "design"}`},
		{http.MethodPut, card + "/label", `{"label": "secret"}`},
		{http.MethodPut, card + "/files/a.txt", "First"},
		{http.MethodPut, card + "/files/a.txt", "Second"},
	} {
		site.Decode[archive.Card](t, admin.Do(write[0], write[1], write[2]))
	}
	must(t, s.Delete(t.Context(), archive.Caller{User: "admin"}, archive.Target{Designation: numbered(1)}))
	must(t, s.SetPassword(t.Context(), "bob", keptPassword))
	must(t, s.Ask(t.Context(), archive.Caller{User: "bob"}, requests.Request{Product: "psu", Action: access.Copy, Reason: "Repairs"}))
	session, err := s.SignIn(t.Context(), archive.Caller{User: "bob"}, keptPassword)
	must(t, err)
	write(t, "session", session)
	write(t, "token", admin.Token)
	write(t, "cards.json", admin.Get("/v1/cards?limit=1000").Body)
	var backup bytes.Buffer
	_, err = s.Backup(t.Context(), &backup, nil)
	must(t, err)
	write(t, "backup.tar", backup.String())
	head, err := s.VerifyAudit(t.Context(), archive.AuditAnchors{})
	must(t, err)
	write(t, "head", head.Hash)
	s.Stop()

	must(t, os.RemoveAll("rules")) // so that they come from the state
	packed := zip.NewWriter(out)
	must(t, packed.AddFS(os.DirFS(".")))
	must(t, packed.Close())
	must(t, out.Close())
}

func unpack(t *testing.T, fixture string) (dir string) {
	packed, err := zip.OpenReader(fixture)
	must(t, err)
	defer packed.Close()
	dir = t.TempDir()
	must(t, os.CopyFS(dir, packed))
	return dir
}

func fixtures(t *testing.T) []string {
	found, err := filepath.Glob("testdata/format-*.zip")
	if err != nil || found == nil {
		t.Fatalf("there is no fixture: %v", err)
	}
	return found
}

func TestEveryKeptStateAndBackupOpensWhole(t *testing.T) {
	for _, fixture := range fixtures(t) {
		t.Run(fixture, func(t *testing.T) {
			t.Chdir(unpack(t, fixture))
			if caller, err := openWhole(t, "state").Resume(t.Context(), read(t, "session")); err != nil || caller.User != "bob" {
				t.Errorf("the session is that of %q: %v", caller.User, err)
			}
			_, err := archive.Restore(t.Context(), "restored", strings.NewReader(read(t, "backup.tar")))
			must(t, err)
			openWhole(t, "restored")
		})
	}
}

func openWhole(t *testing.T, state string) *site.Site {
	s := site.Start(t, keptOptions(state))
	admin := s.Stranger()
	admin.Token = read(t, "token")
	want := site.Decode[archive.Page](t, site.Answer{Body: read(t, "cards.json")}).Cards
	if diff := cmp.Diff(want, site.Decode[archive.Page](t, admin.Get("/v1/cards?limit=1000")).Cards); diff != "" || len(want) != 150 {
		t.Errorf("%s: of %d cards (-kept +read):\n%s", state, len(want), diff)
	}
	for version, content := range map[string]string{"1": "First", "2": "Second"} {
		if got := admin.Get(cardPath(numbered(0)) + "/files/a.txt?" + url.Values{"version": {version}}.Encode()).Body; got != content {
			t.Errorf("%s: version %s is %q", state, version, got)
		}
	}
	expectIn(t, admin.Get("/admin/requests").Body, "Repairs")
	_, err := s.SignIn(t.Context(), archive.Caller{User: "bob"}, keptPassword)
	must(t, err)
	s.Fill([]byte("designation,label\nLATER,open\n"))
	_, err = s.VerifyAudit(t.Context(), archive.AuditAnchors{Head: read(t, "head")})
	must(t, err)
	return s
}

func TestNewerFormatIsRefusedByNameAndLeftAlone(t *testing.T) {
	o := &office{t: t, dir: unpack(t, fixtures(t)[0])}
	databases, err := filepath.Glob(o.path("state/*.db"))
	if err != nil || len(databases) < 6 {
		t.Fatalf("the fixture has only %v: %v", databases, err)
	}
	for _, path := range databases {
		sound := read(t, path)
		db, err := bolt.Open(path, 0o600, nil)
		must(t, err)
		must(t, db.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte("meta")).Put([]byte("format"), []byte("9")) }))
		must(t, db.Close())
		newer := read(t, path)
		o.fails("verify", fmt.Sprint(filepath.Base(path), " has format 9"), "use the newer dopusk")
		if read(t, path) != newer {
			t.Errorf("%s was written to", path)
		}
		write(t, path, sound)
	}

	log := o.path("state/audit/000000000001.jsonl")
	newer := read(t, log) + `{"format":9,"seq":99}` + "\n"
	write(t, log, newer)
	for _, line := range []string{"audit verify", "audit show", "backup new.tar"} {
		o.fails(line, "000000000001.jsonl", "has format 9", "use the newer dopusk")
	}
	if read(t, log) != newer {
		t.Error("the audit log was written to")
	}

	write(t, o.path("backup.tar"), regexp.MustCompile(`"format":\d`).ReplaceAllString(read(t, o.path("backup.tar")), `"format":9`))
	o.fails("restore backup.tar --state restored", "the backup has format 9", "use the newer dopusk")
}
