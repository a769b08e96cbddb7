package loss

import (
	"archive/zip"
	"fmt"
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
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// The fixtures testdata/format-*.zip were written through the Go API, on a stopped clock. They are never changed.

const keptPassword = "an example's password"

var keptAt = time.Date(2026, 6, 1, 9, 0, 0, 0, time.UTC)

func keptOptions(state string) archive.Options {
	return archive.Options{Rules: "rules", State: state, Serving: true, Now: func() time.Time { return keptAt }}
}

func unpack(t *testing.T, fixture string) (dir string) {
	packed, err := zip.OpenReader(fixture)
	must(t, err)
	defer packed.Close()
	dir = t.TempDir()
	must(t, os.CopyFS(dir, packed))
	return dir
}

func fixtures(t *testing.T, kind string) []string {
	found, err := filepath.Glob("testdata/" + kind + "-*.zip")
	if err != nil || found == nil {
		t.Fatalf("there is no fixture: %v", err)
	}
	return found
}

func TestEveryKeptStateAndBackupOpensWhole(t *testing.T) {
	for _, fixture := range fixtures(t, "format") {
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
	for i := range want { // they were stored before cards had statuses
		want[i].Status = access.Active
	}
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
	o := &office{t: t, dir: unpack(t, fixtures(t, "format")[0])}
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
