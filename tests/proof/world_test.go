// Package proof holds the answers about every possible card against brute force, on enterprises that are so small
// that every card can be tried on every day that matters.
package proof

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"dopusk/bundles"
	"dopusk/tests/internal/reference"
)

var (
	now = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	// Rules start and end on the dates. The days have one of each stretch that these can make.
	dates = []string{"2026-05-31", "2026-06-01", "2026-06-06", "2027-01-01"}
	days  = []string{"2026-06-01", "2026-06-02", "2026-06-06", "2026-06-07", "2027-01-01", "2027-01-02"}

	logins    = []string{"ann", "bob", "eve"}
	positions = []string{"engineer", "fitter"}
	groups    = []string{"plant", "design", "lab"}
	labels    = []string{"open", "internal", "secret"}
	products  = []string{"meter", "psu", "board"}

	// Rules name these. The site has the last type and the last section only in some revisions.
	types    = []string{"Д", "espd:34", "unknown", "Д11"}
	sections = []string{"parts", "other", "power"}
	classes  = []string{"design", "software", "unknown"}

	owned = []reference.Item{reference.ESKD("АБВГ", "436234", 1), reference.ESKD("АБВГ", "711111", 1), reference.ESPD("АБВГ", 7), reference.Foreign("ЧЕРТЕЖ 5")}
	named = []reference.Card{owned[0].Card(reference.Document{Code: "Д", Part: "11"}), owned[2].Card(reference.Document{Code: "34"}), owned[3].Card(reference.Document{})}
)

type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 17))} }

func (d dice) chance(percent int) bool { return d.IntN(100) < percent }

func (d dice) one(values ...string) string { return values[d.IntN(len(values))] }

func (d dice) maybe(percent int, values ...string) string {
	if !d.chance(percent) {
		return ""
	}
	return d.one(values...)
}

// cell gives one or two of the values or, failing the chance, none.
func (d dice) cell(percent int, values ...string) []string {
	if !d.chance(percent) {
		return nil
	}
	return slices.Compact([]string{d.one(values...), d.one(values...)}[:1+d.IntN(2)])
}

func (d dice) what() reference.What {
	return reference.What{
		Document: d.cell(15, named[0].Designation, named[1].Designation, named[2].Designation), Product: d.cell(45, products...),
		Type: d.cell(25, types...), Section: d.cell(20, sections...), Class: d.cell(25, classes...),
		Label: d.cell(20, labels...), Status: d.cell(15, reference.Statuses...),
	}
}

func (d dice) who() reference.Who {
	return reference.Who{User: d.cell(10, logins...), Position: d.cell(15, positions...), Group: d.cell(30, groups...)}
}

func (d dice) rule() reference.Rule {
	r := reference.Rule{ID: fmt.Sprint("r", d.Uint32()), Who: d.who(), What: d.what(), From: d.maybe(20, dates...), Until: d.maybe(25, dates...)}
	if r.IncludeHeads = r.Who.Group != nil && d.chance(50); d.chance(10) {
		r.Except.User = []string{d.one(logins...)}
	}
	if action := d.one(reference.Ladder...); d.chance(40) {
		r.Deny, r.IncludeHeads = action, false
	} else {
		r.Allow = action
	}
	return r
}

func (d dice) user(login string) reference.User {
	return reference.User{
		Login: login, Position: d.one(positions...), Groups: d.cell(100, groups...), Clearance: d.maybe(80, labels...),
		Role: reference.Role(d.maybe(20, "archivist", "admin", "auditor")), Disabled: d.chance(8),
	}
}

func (d dice) enterprise() *reference.Enterprise {
	e := &reference.Enterprise{
		Timezone: "UTC", Labels: slices.Clone(labels), Positions: []reference.Position{{ID: positions[0]}, {ID: positions[1]}},
		Groups:   []reference.Group{{ID: groups[0]}, {ID: groups[1], Parent: groups[0]}, {ID: groups[2], Parent: groups[1]}},
		Products: []reference.Product{{ID: products[0]}, {ID: products[1]}, {ID: products[2]}},
	}
	for _, login := range logins {
		e.Users = append(e.Users, d.user(login))
	}
	for range 6 {
		edits[d.IntN(len(edits))].do(d, e)
	}
	for range 6 {
		e.Rules = append(e.Rules, d.rule())
	}
	mend(e)
	return e
}

func clone(t *testing.T, e *reference.Enterprise) (copied *reference.Enterprise) {
	text, err := json.Marshal(e)
	must(t, err)
	must(t, json.Unmarshal(text, &copied))
	return copied
}

// A side is one revision, as the reference and the product have it.
type side struct {
	*reference.Enterprise
	revision *bundles.Revision
}

// compile takes further files as names and texts in turn.
func compile(t *testing.T, e *reference.Enterprise, earlier side, files ...string) side {
	t.Helper()
	dir := t.TempDir()
	must(t, e.WriteRules(dir))
	for file := range slices.Chunk(files, 2) {
		must(t, os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o600))
	}
	source, err := bundles.ReadFolder(dir)
	must(t, err)
	revision, err := source.CompileAfter(t.Context(), earlier.revision)
	must(t, err)
	return side{e, revision}
}

func (s side) String() (text string) {
	for _, file := range s.revision.Source.Files {
		text += string(file.Data)
	}
	return text
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
