package reload

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const (
	people = `labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
products: [{id: nn}]
users:
  - {id: orlova, name: Орлова О. В., position: engineer, groups: plant, role: admin} # the only one

  - {id: petrov, position: engineer, groups: plant}
`
	noRules   = "# The map.\nrules:\n"
	withGrant = noRules + "  - {id: grant, who: everyone, what: everything, allow: view}\n"
)

var addGrant = set("rules", "grant", "who", "everyone", "what", "everything", "allow", "view")

// set takes keys and texts in turn.
func set(list, id string, pairs ...string) edit.Op {
	op := edit.Op{List: list, ID: id, Set: edit.Item{}}
	for i := 0; i < len(pairs); i += 2 {
		op.Set[pairs[i]] = edit.Value{Texts: []string{pairs[i+1]}}
	}
	return op
}

// unwatched is a server that takes up new rules only when it saves.
func unwatched(t *testing.T, options archive.Options) *server {
	options.Serving = true
	s := &server{t: t, Site: site.Start(t, options)}
	s.Fill([]byte("designation,label,products\n" + drawing + ",open,nn\n"))
	s.app = s.App()
	return s
}

func (s *server) workstation() *archive.Workstation {
	s.t.Helper()
	w, err := s.Workstation(s.t.Context(), archive.Caller{User: "orlova"})
	must(s.t, err)
	return w
}

func (s *server) save(ops ...edit.Op) archive.Saved {
	s.t.Helper()
	saved, err := s.workstation().Save(s.t.Context(), archive.Change{Ops: ops}, "Order 5")
	must(s.t, err)
	return saved
}

func (s *server) refuses(change archive.Change, kind error, phrase string) {
	s.t.Helper()
	if _, err := s.workstation().Save(s.t.Context(), change, "Order 6"); !errors.Is(err, kind) || !strings.Contains(err.Error(), phrase) {
		s.t.Errorf("got %v, want %q, of the kind %q", err, phrase, kind)
	}
}

func changeOf(ops ...edit.Op) archive.Change { return archive.Change{Ops: ops} }

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return string(data)
}

func plainFolder(t *testing.T, more ...string) (*server, string) {
	t.Parallel()
	dir := write(t, write(t, t.TempDir(), "staff.yaml", people, "access.yaml", noRules), more...)
	return unwatched(t, archive.Options{Rules: dir}), dir
}

func TestSaveShowsItsEffectAndIsInForce(t *testing.T) {
	s, dir := plainFolder(t, "a/tests.yaml", "tests: [{user: orlova, can: view, document: "+drawing+"}]", "a.yaml", "")
	effect, err := s.workstation().Preview(t.Context(), changeOf(addGrant))
	must(t, err)
	if !strings.Contains(effect.Patch, "\n+  - {id: grant,") || !strings.Contains(effect.Access, "petrov") || !effect.Gains || effect.Tests != 1 || effect.Problems != nil {
		t.Errorf("got %+v", effect)
	}
	equal(t, read(t, dir, "access.yaml"), noRules)

	equal(t, s.save(addGrant), archive.Saved{Live: true})
	equal(t, read(t, dir, "access.yaml"), withGrant)
	source, err := bundles.ReadFolder(dir)
	must(t, err)
	equal(t, s.decide(), decision{true, source.ID()})
	items, err := s.workstation().Items("rules")
	must(t, err)
	equal(t, items["grant"]["who"].Texts[0], "everyone")

	var log strings.Builder
	must(t, s.ShowAudit(t.Context(), &log, archive.AuditFilter{}))
	if _, after, _ := strings.Cut(log.String(), "Order 5"); !strings.Contains(log.String(), "rules/grant") || !strings.Contains(after, "revision") {
		t.Errorf("the save is not recorded before its revision:\n%s", &log)
	}
}

func TestSaveRefuses(t *testing.T) {
	s, dir := plainFolder(t, "tests.yaml", "tests: [{user: petrov, cannot: view, document: "+drawing+"}]")
	for phrase, op := range map[string]edit.Op{
		"test failed":                addGrant,
		`unknown position "nobody"`:  set("users", "petrov", "position", "nobody"),
		"no active admin":            set("users", "orlova", "disabled", "true"),
		"stored cards were given it": {List: "products", ID: "nn", Delete: true},
		"changes nothing":            set("users", "petrov"),
		"needs an id":                set("users", ""),
	} {
		s.refuses(changeOf(op), archive.ErrInvalid, phrase)
		if effect, err := s.workstation().Preview(t.Context(), changeOf(op)); err != nil || len(effect.Problems) != 1 || !strings.Contains(effect.Problems[0], phrase) {
			t.Errorf("got %+v, %v, want %q", effect, err, phrase)
		}
	}
	if _, err := s.workstation().Save(t.Context(), changeOf(set("groups", "lab")), " \n"); !errors.Is(err, archive.ErrInvalid) {
		t.Errorf("with no reason, got %v", err)
	}
	for _, caller := range []archive.Caller{{User: "petrov"}, {App: "orlova"}, {}} {
		if _, err := s.Workstation(t.Context(), caller); !errors.Is(err, archive.ErrForbidden) {
			t.Errorf("%+v got %v", caller, err)
		}
	}
	equal(t, read(t, dir, "staff.yaml")+read(t, dir, "access.yaml"), people+noRules)

	write(t, dir, "staff.yaml", strings.Replace(people, "role: admin", "role: user", 1))
	s.refuses(changeOf(set("users", "orlova", "role", "admin")), archive.ErrForbidden, "only an admin")
}

func TestSaveKeepsWhatOthersChanged(t *testing.T) {
	s, dir := plainFolder(t)
	base := s.workstation().Revision
	byHand := strings.Replace(people, "id: petrov,", "id: Petrov, name: By hand,", 1)
	write(t, dir, "staff.yaml", byHand)
	s.refuses(archive.Change{Base: base, Ops: []edit.Op{set("users", "petrov", "role", "archivist")}}, archive.ErrChanged, `"petrov" in users`)
	s.refuses(archive.Change{Base: "forgotten", Ops: []edit.Op{addGrant}}, archive.ErrChanged, "open it again")

	var admins sync.WaitGroup
	for i := range 4 {
		w := s.workstation()
		admins.Go(func() {
			if _, err := w.Save(t.Context(), archive.Change{Base: base, Ops: []edit.Op{set("groups", fmt.Sprint("lab-", i))}}, "New"); err != nil {
				t.Error(err)
			}
		})
	}
	admins.Wait()
	equal(t, len(s.workstation().Model.Groups), 5)
	equal(t, s.workstation().Model.Users["petrov"].Name, "By hand")
}

func TestUsesAreNamed(t *testing.T) {
	s, _ := plainFolder(t, "more.yaml", "rules: [{id: r, who: everyone, except: {user: petrov}, what: {product: nn}, deny: card}]")
	for item, want := range map[[2]string][]string{
		{"products", "nn"}:  {"The rule r names it.", "Stored cards have it: 1 of them."},
		{"users", "PETROV"}: {"The rule r names it."},
		{"groups", "plant"}: {"The user orlova is a member of it.", "The user petrov is a member of it."},
		{"rules", "r"}:      nil,
	} {
		if got := s.workstation().UsesOf(item[0], item[1]); !slices.Equal(got, want) {
			t.Errorf("%v: got %q, want %q", item, got, want)
		}
	}
}

func TestWriteBack(t *testing.T) {
	dir, elsewhere := write(t, t.TempDir(), "staff.yaml", people), write(t, t.TempDir(), "real.yaml", noRules)
	must(t, os.Chmod(filepath.Join(elsewhere, "real.yaml"), 0o640))
	must(t, os.Symlink(filepath.Join(elsewhere, "real.yaml"), filepath.Join(dir, "access.yaml")))
	source, err := bundles.ReadFolder(dir)
	must(t, err)
	if err := source.WriteBack([]access.File{{Name: "../out.yaml"}}); err == nil {
		t.Error("a file was written outside the folder")
	}
	must(t, source.WriteBack([]access.File{{Name: "access.yaml", Data: []byte(withGrant)}}))
	if err := source.WriteBack([]access.File{{Name: "staff.yaml"}}); !errors.Is(err, bundles.ErrConflict) {
		t.Errorf("got %v, want a conflict", err)
	}
	equal(t, read(t, elsewhere, "real.yaml")+read(t, dir, "staff.yaml"), withGrant+people)
	info, err := os.Stat(filepath.Join(elsewhere, "real.yaml"))
	must(t, err)
	equal(t, info.Mode(), 0o640)
	entries, err := os.ReadDir(dir)
	must(t, err)
	equal(t, len(entries), 2)
}
