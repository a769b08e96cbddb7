// Package overlap makes writes, revocations and reloads in the middle of long jobs, from the jobs' own callbacks.
// One that waited for the job would hang its test.
package overlap

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/data/example"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

var admin, archivist = archive.Caller{User: "admin"}, archive.Caller{User: "archivist"}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func numbered(n int) string { return fmt.Sprintf("АБВГ.%06d.001", 468000+n) }

func target(n int) archive.Target { return archive.Target{Designation: numbered(n)} }

// table has the cards from 0 up to the count.
func table(count int, title string) []byte {
	text := []byte("designation,title,label,products,sheets\n")
	for n := range count {
		text = fmt.Appendf(text, "%s,%s,open,meter,%s\n", numbered(n), title, title)
	}
	return text
}

type office struct {
	*site.Site
	t     *testing.T
	clock atomic.Pointer[func()] // is called whenever the archive looks at the time
}

// newOffice has ten cards with the title Old.
func newOffice(t *testing.T) *office {
	o := &office{t: t}
	o.Site = site.Start(t, archive.Options{Rules: site.Folder(t, example.Starter()), Serving: true, Now: func() time.Time {
		if look := o.clock.Load(); look != nil {
			(*look)()
		}
		return time.Now()
	}})
	o.Fill(table(10, "Old"))
	return o
}

// importAround runs meanwhile once the import has planned its cards, and before it commits them.
func (o *office) importAround(caller *archive.Caller, cards []byte, meanwhile func()) (archive.ImportReport, error) {
	log := filepath.Join(o.Options.State, "audit", "000000000001.jsonl")
	imports := func() int {
		text, _ := os.ReadFile(log)
		return bytes.Count(text, []byte(`"event":"import"`))
	}
	before, ran := imports(), false
	var once sync.Once
	run := func() {
		if imports() > before {
			o.clock.Store(nil)
			once.Do(meanwhile)
			ran = true
		}
	}
	defer func() {
		if !ran {
			o.t.Error("nothing ran beside the import")
		}
	}()
	if caller != nil { // it has no progress to tell
		o.clock.Store(&run)
		return o.ImportAs(o.t.Context(), *caller, bytes.NewReader(cards), archive.ImportOptions{})
	}
	return o.Import(o.t.Context(), bytes.NewReader(cards), archive.ImportOptions{}, func(string, int64, int64) { run() })
}

// card sums one up as an admin sees it.
func (o *office) card(n int) string {
	card, err := o.Card(o.t.Context(), admin, archive.Subject{}, numbered(n))
	if errors.Is(err, archive.ErrNotFound) {
		return "none"
	}
	must(o.t, err)
	return fmt.Sprint(card.Title, " ", card.Label, " ", card.Products, " ", card.Fields, " ", len(card.Files))
}

// has checks the cards, both now and after a restart.
func (o *office) has(want map[int]string) {
	o.t.Helper()
	for range 2 {
		for n, want := range want {
			if got := o.card(n); got != want {
				o.t.Errorf("the card %d is %q, want %q", n, got, want)
			}
		}
		o.Stop()
		o.Site = site.Start(o.t, o.Options)
	}
}

func (o *office) editRules(file, old, replacement string) {
	o.t.Helper()
	path := filepath.Join(o.Options.Rules, file)
	text, err := os.ReadFile(path)
	must(o.t, err)
	must(o.t, os.WriteFile(path, bytes.Replace(text, []byte(old), []byte(replacement), 1), 0o600))
	before, err := o.Status(o.t.Context(), admin)
	must(o.t, err)
	o.Reload(o.t.Context())
	if after, err := o.Status(o.t.Context(), admin); err != nil || after.Revision == before.Revision {
		o.t.Fatalf("the new rules are not in force: %v, %v", *cmp.Or(after.Error, new("")), err)
	}
}

// changeEverything makes a write of each kind.
func (o *office) changeEverything() {
	ctx := o.t.Context()
	secret, err := o.CreateToken(ctx, archive.Caller{App: "cad"})
	must(o.t, err)
	must(o.t, errorOf(o.RevokeTokens(archive.Token{ID: secret})))
	must(o.t, errorOf(o.Relabel(ctx, admin, target(0), "secret")))
	must(o.t, o.Delete(ctx, admin, target(1)))
	must(o.t, errorOf(o.Edit(ctx, admin, target(2), archive.Draft{Title: new("Edited"), Products: &[]string{"psu"}, Fields: &map[string]string{"note": "kept"}})))
	o.upload(3, "A scan")
	o.editRules("archive.yaml", "items: [АБВГ.436234.001", "items: [АБВГ.436234.001, "+numbered(4))
}

func (o *office) upload(n int, content string) {
	_, _, err := o.PutFile(o.t.Context(), admin, target(n), "scan.txt", strings.NewReader(content))
	must(o.t, err)
}
