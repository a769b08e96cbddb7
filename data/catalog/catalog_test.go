package catalog_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/data/table"
)

const rules = `
labels: [open, internal, secret]
products: [{id: top, parts: [nn, rare]}, {id: nn, parts: psu}, {id: rare, parts: psu}, {id: psu, items: [АБВГ.436234.001]}]
sections: [{id: power, prefixes: ["4362"]}, {id: devices, prefixes: ["4683"]}]
classes: [{id: quality}]
types: [{id: memo, class: quality}]`

var everything = &access.Scope{Grants: []*access.Row{{}}}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

func says(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Fatalf("got %v, want an error with %q", err, phrase)
	}
}

func model(t *testing.T, text string) *access.Model {
	t.Helper()
	m, err := access.Parse([]access.File{{Name: "rules.yaml", Data: []byte(text)}})
	must(t, err)
	return m
}

func card(designation, title string) *catalog.Card {
	return &catalog.Card{Document: access.Document{Designation: designation, Label: "open"}, Title: title}
}

// A fixture is an open catalog with its latest snapshot.
type fixture struct {
	*catalog.Catalog
	t              *testing.T
	state, scratch string
	now            *catalog.Snapshot
}

func newFixture(t *testing.T, cards ...*catalog.Card) *fixture {
	f := &fixture{t: t, state: t.TempDir(), scratch: t.TempDir()}
	must(t, f.open())
	t.Cleanup(func() { must(t, f.Close()) })
	f.put(cards...)
	return f
}

func (f *fixture) open() error {
	c, err := catalog.Open(f.state, f.scratch)
	if err == nil {
		f.Catalog = c
		f.now, err = c.Snapshot(model(f.t, rules))
	}
	return err
}

func (f *fixture) reopen() {
	f.t.Helper()
	must(f.t, f.Close())
	must(f.t, f.open())
}

func (f *fixture) newBatch() *catalog.Batch {
	batch, err := f.now.NewBatch()
	must(f.t, err)
	f.t.Cleanup(func() { must(f.t, batch.Close()) })
	return batch
}

// plan returns a batch that would store the cards.
func (f *fixture) plan(cards ...*catalog.Card) *catalog.Batch {
	batch := f.newBatch()
	for i, c := range cards {
		must(f.t, batch.Add(c.Designation, table.Row{Line: i}))
	}
	must(f.t, batch.Plan(f.t.Context(), func(_ string, rows []table.Row, _ *catalog.Card) *catalog.Card { return cards[rows[0].Line] }))
	return batch
}

func (f *fixture) commit(batch *catalog.Batch) error {
	next, err := batch.Commit(f.t.Context(), func(int, int) {})
	if err == nil {
		f.now = next
	}
	return err
}

func (f *fixture) put(cards ...*catalog.Card) {
	f.t.Helper()
	must(f.t, f.commit(f.plan(cards...)))
}

// holds checks that these are all the cards, both now and once the catalog is opened again.
func (f *fixture) holds(want ...*catalog.Card) {
	f.t.Helper()
	for range 2 {
		got, err := f.now.Cards(f.now.Reach(everything).After("", len(want)+1)...)
		must(f.t, err)
		equal(f.t, len(want), len(got))
		for i := range want {
			equal(f.t, *want[i], *got[i]) // by value, or cmp would trust Card.Equal
		}
		f.reopen()
	}
}

func TestEveryMemberIsKept(t *testing.T) {
	full := &catalog.Card{
		Document: access.Document{
			Designation: "АБВГ.436234.001 СБ", Products: []string{"nn", "rare"},
			Type: "memo", Section: "devices", Class: "software", Label: "secret",
		},
		AsTyped: "абвг.436234.001сб", Title: "Блок, \"новый\"\nвторая строка", Fields: map[string]string{"листов": "3", "": ""},
		Files: []catalog.File{{Name: "лист 1.pdf", Versions: []catalog.Version{
			{SHA256: "a", Size: 5 << 30, Added: time.Unix(1_800_000_000, 0), By: "smirnova"}, {SHA256: "b", Added: time.Unix(0, 0)},
		}}},
	}
	newFixture(t, full).holds(full)
}

func TestMissingCard(t *testing.T) {
	f := newFixture(t, card("B", ""))
	got, err := f.now.Cards("A", "C")
	must(t, err)
	equal(t, true, len(got) == 2 && got[0] == nil && got[1] == nil)
	_, found := f.now.Document("A")
	equal(t, false, found)
}

func TestSnapshotKeepsItsCardsUntilSweep(t *testing.T) {
	f := newFixture(t, card("A", "old"))
	old := f.now
	f.put(card("A", "new"))
	got, err := old.Cards("A")
	must(t, err)
	equal(t, "old", got[0].Title)

	must(t, f.Sweep())
	if _, err := old.Cards("A"); !errors.Is(err, catalog.ErrStale) {
		t.Errorf("got %v, want ErrStale", err)
	}
	f.holds(card("A", "new"))
}

func TestNewModelReclassifies(t *testing.T) {
	const designation = "АБВГ.436234.001 СБ"
	f := newFixture(t, card(designation, ""))
	s, err := f.Snapshot(model(t, `{labels: open, products: [{id: other, items: АБВГ.436234.001}], sections: [{id: all, prefixes: "43"}]}`))
	must(t, err)
	d, _ := s.Document(designation)
	equal(t, []string{"other"}, d.Products)
	equal(t, "all", d.Section)
}

func TestModelThatDropsAGivenIDIsRefused(t *testing.T) {
	a, b := card("A", ""), card("B", "")
	a.Products, a.Type, a.Section, a.Class = []string{"nn", "nn"}, "memo", "power", "quality"
	b.Products, b.Label = []string{"nn"}, "secret"
	_, err := newFixture(t, a, b).Snapshot(model(t, "labels: [open]"))
	says(t, err, `the rules have no class "quality", but stored cards were given it: 1 of them
the rules have no label "secret", but stored cards were given it: 1 of them
the rules have no product "nn", but stored cards were given it: 2 of them
the rules have no section "power", but stored cards were given it: 1 of them
the rules have no type "memo", but stored cards were given it: 1 of them`)
}

func TestChangedByteIsDamage(t *testing.T) {
	const designation, title = "THE-DESIGNATION", "the title"
	for name, spoil := range map[string]func(file []byte){
		"in a designation": func(file []byte) { file[bytes.Index(file, []byte(designation))] ^= 1 },
		"in a title":       func(file []byte) { file[bytes.Index(file, []byte(title))] ^= 1 },
		"in a page's count of keys": func(file []byte) {
			const countOffset = 10
			page := bytes.Index(file, []byte(designation)) / os.Getpagesize() * os.Getpagesize()
			binary.NativeEndian.PutUint16(file[page+countOffset:], 1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			// The long title gives the cards a page of their own.
			f := newFixture(t, card("A", strings.Repeat("x", os.Getpagesize()/2)), card(designation, title))
			must(t, f.Close())
			path := filepath.Join(f.state, "catalog.db")
			file, err := os.ReadFile(path)
			must(t, err)
			spoil(file)
			must(t, os.WriteFile(path, file, 0o600))

			err = f.open()
			says(t, err, path+" is damaged")
			says(t, err, "restore it from a backup")
		})
	}
}
