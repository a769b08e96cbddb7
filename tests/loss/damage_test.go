package loss

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/data/example"
	tables "dopusk/data/table"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestDamageToAnyPageOfTheCatalogIsToldOrHarmless(t *testing.T) {
	t.Parallel()
	s := site.Start(t, archive.Options{Rules: site.Folder(t, example.Starter()), Log: slog.New(slog.DiscardHandler)})
	s.Fill([]byte(table(400, "Imported")))
	for n := range 20 {
		_, err := s.Register(t.Context(), archive.Caller{User: "admin"}, archive.Subject{}, archive.Draft{Designation: new(fmt.Sprint("NEW-", n))})
		must(t, err)
	}
	s.Stop()
	path := filepath.Join(s.Options.State, "catalog.db")
	sound, page, noise := read(t, path), os.Getpagesize(), rand.NewChaCha8([32]byte{})
	want, err := exportOf(t, s.Options)
	must(t, err)

	told := 0
	for at := 0; at < len(strings.TrimRight(sound, "\x00")); at += page {
		garbage := make([]byte, page)
		_, _ = noise.Read(garbage) // it never fails
		for kind, damaged := range map[string]string{
			"cut":     sound[:at],
			"zeroed":  sound[:at] + strings.Repeat("\x00", page) + sound[at+page:],
			"garbled": sound[:at] + string(garbage) + sound[at+page:],
			"torn":    sound[:at+512] + string(garbage[512:]) + sound[at+page:],
		} {
			must(t, os.Remove(path)) // bbolt keeps its lock on a file that it panicked over
			write(t, path, damaged)
			switch got, err := exportOf(t, s.Options); {
			case err == nil && got != want:
				t.Errorf("%s at %d: the cards differ, and nothing is said", kind, at)
			case err != nil && (!strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), "restore")):
				t.Errorf("%s at %d: no advice in %q", kind, at, err)
			case err != nil:
				told++
			}
			if read(t, path) != damaged {
				t.Errorf("%s at %d: the file was written to", kind, at)
			}
		}
	}
	if told < 20 {
		t.Errorf("only %d kinds of damage were told of", told)
	}
}

func exportOf(t *testing.T, options archive.Options) (string, error) {
	a, err := archive.Open(options)
	if err != nil {
		return "", err
	}
	var cards bytes.Buffer
	_, err = a.Export(t.Context(), &cards, tables.CSV, nil)
	return cards.String(), errors.Join(err, a.Close())
}

func TestMissingFiles(t *testing.T) {
	t.Parallel()
	o, files := newOffice(t, t.TempDir()), cardPath(numbered(0))+"/files/"
	write(t, o.path("cards.csv"), table(3, "Imported"))
	o.run("import", "cards.csv")
	o.serve()
	o.expect(http.StatusCreated, http.MethodPut, files+"lost.txt", "Lost")
	contents, err := filepath.Glob(o.path("state/files/*/*"))
	must(t, err)
	o.expect(http.StatusCreated, http.MethodPut, files+"kept.txt", "Kept")
	o.run("backup", "backup.tar")
	backup := read(t, o.path("backup.tar"))

	for _, lose := range []func(string) error{os.Remove, func(path string) error { return os.Truncate(path, 1) }} {
		must(t, lose(contents[0]))
		for _, path := range []string{files + "lost.txt", files + "lost.txt/pages/1", strings.TrimPrefix(files, "/v1") + "lost.txt"} {
			expectIn(t, o.try(http.MethodGet, path, "").Body, "upload it again")
		}
		o.fails("verify", numbered(0), "lost.txt", "upload the same content again")
		o.fails("backup backup.tar", numbered(0), "lost.txt", "upload the same content again")
		if read(t, o.path("backup.tar")) != backup {
			t.Error("the earlier backup was replaced")
		}
		o.expect(http.StatusOK, http.MethodGet, files+"kept.txt", "")
		o.expect(http.StatusOK, http.MethodPut, files+"lost.txt", "Lost")
		o.run("verify")
	}
	o.server.Stop()

	must(t, os.Rename(o.path("state/catalog.db"), o.path("catalog.db")))
	for _, line := range []string{"verify --prune", "import cards.csv", "serve --listen 127.0.0.1:0"} {
		o.fails(line, "catalog.db is missing", "restore a backup")
	}
	must(t, os.Rename(o.path("catalog.db"), o.path("state/catalog.db")))
	expectIn(t, o.run("verify"), "3 cards and 2 files")

	must(t, os.Remove(o.path("state/tokens.db")))
	o.serve()
	expectIn(t, o.server.Log(), "tokens.db", "restore a backup")
	o.expect(http.StatusUnauthorized, http.MethodGet, files+"kept.txt", "")
}
