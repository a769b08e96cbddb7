package directory

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/staff"
	"dopusk/policies"
)

// Each letter is a product with one card. The last one's card is secret.
const products = "abcz"

// A folder is rules that staff is imported into, and that the real policy is asked about.
type folder struct {
	t    *testing.T
	dir  string
	last *bundles.Revision
}

func newFolder(t *testing.T) *folder {
	f := &folder{t: t, dir: t.TempDir()}
	f.write("main.yaml", "labels: [open, secret]\nproducts: [{id: a}, {id: b}, {id: c}, {id: z}]\n")
	return f
}

func (f *folder) write(name, text string) {
	f.t.Helper()
	must(f.t, os.WriteFile(filepath.Join(f.dir, name), []byte(text), 0o600))
}

func (f *folder) read() *bundles.Source {
	f.t.Helper()
	source, err := bundles.ReadFolder(f.dir)
	must(f.t, err)
	return source
}

func (f *folder) edit(ops ...edit.Op) {
	f.t.Helper()
	source := f.read()
	files, err := edit.Apply(source.Files, ops...)
	must(f.t, err)
	must(f.t, source.WriteBack(files))
}

func (f *folder) plan(s staff.Source) (staff.Plan, error) {
	roster, err := staff.Read(f.t.Context(), s)
	if err != nil {
		return staff.Plan{}, err
	}
	return roster.Plan(f.read().Files, staff.Options{DefaultPosition: "none", DefaultGroup: "none", MaxDisabled: 100})
}

func (f *folder) mustImport(s staff.Source) staff.Plan {
	f.t.Helper()
	plan, err := f.plan(s)
	must(f.t, err)
	f.edit(plan.Ops...)
	return plan
}

func (f *folder) model() *access.Model {
	f.t.Helper()
	var err error
	f.last, err = f.read().CompileAfter(f.t.Context(), f.last)
	must(f.t, err)
	return f.last.Model
}

// cards gives each user the letters of the cards that they may know of.
func (f *folder) cards() map[string]string {
	f.t.Helper()
	m, all := f.model(), map[string]string{}
	for login := range m.Users {
		all[login] = ""
		for _, product := range strings.Split(products, "") {
			card := access.Document{Designation: "АБВГ.436234.001 СБ", Products: []string{product}, Label: "open"}
			if product == "z" {
				card.Label = "secret"
			}
			decision, err := f.last.Policy.Decide(f.t.Context(), policies.Question{User: login, Time: time.Now()}, "card", m.Classify(card))
			if must(f.t, err); decision.Allow {
				all[login] += product
			}
		}
	}
	return all
}

func (f *folder) wantCards(want map[string]string) {
	f.t.Helper()
	if got := f.cards(); !maps.Equal(got, want) {
		f.t.Errorf("the users have %q, want %q", got, want)
	}
}
