package reload

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func folder(t *testing.T, files ...string) (*server, string) {
	t.Parallel()
	dir := write(t, t.TempDir(), append(files, "staff.yaml", staff)...)
	return serve(t, archive.Options{Rules: dir}), dir
}

func TestEachSaveByRenamingCounts(t *testing.T) {
	s, dir := folder(t, "new/access.yaml", denial)
	for i, text := range []string{grant, denial, grant} {
		write(t, dir, "new/access.yaml.tmp", text)
		must(t, os.Rename(filepath.Join(dir, "new/access.yaml.tmp"), filepath.Join(dir, "new/access.yaml")))
		s.untilAllow(i != 1)
	}
	must(t, os.RemoveAll(filepath.Join(dir, "new")))
	s.untilAllow(false)
}

func TestEachSwapOfAMountedFolderCounts(t *testing.T) {
	t.Parallel()
	dir := write(t, t.TempDir(), "staff.yaml", staff, "access.yaml~", grant, ".access.yaml.swp", grant)
	mount := func(version, text string) {
		write(t, dir, version+"/access.yaml", text)
		must(t, os.Symlink(version, filepath.Join(dir, "..data_tmp")))
		must(t, os.Rename(filepath.Join(dir, "..data_tmp"), filepath.Join(dir, "..data")))
	}
	mount("..0", grant)
	must(t, os.Symlink("..data/access.yaml", filepath.Join(dir, "access.yaml")))
	s := serve(t, archive.Options{Rules: dir})
	s.untilAllow(true)
	mount("..1", denial)
	s.untilAllow(false)
	mount("..2", grant)
	s.untilAllow(true)
}

func TestFileThatIsEmptyForAMomentAllowsNothing(t *testing.T) {
	s, dir := folder(t, "grants.yaml", grant, "denials.yaml", denial)
	old := s.decide().Revision
	for answer := range s.meanwhile(func() {
		for n := range 8 { // so that the watcher finds it empty time after time
			write(t, dir, "denials.yaml", "")
			time.Sleep(100 * time.Millisecond)
			write(t, dir, "denials.yaml", fmt.Sprintln(denial, "#", n))
		}
		s.until("the new revision", func() bool { return s.decide().Revision != old })
	}) {
		if answer.Allow {
			t.Errorf("revision %s allowed", answer.Revision)
		}
	}
}

func TestBadRulesNeverServe(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for n := 1; n < 9; n++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", n, strings.Repeat(fmt.Sprintf("*a%d, ", n-1), 9))
	}
	for phrase, file := range map[string][]string{
		`more.yaml:1:1: unknown key "rule"`:      {"more.yaml", "rule: []"},
		`repeated rule id "grant"; it is first`:  {"more.yaml", grant},
		`aliases expand`:                         {"more.yaml", bomb},
		`test failed: expected that petrov can `: {"more.yaml", "tests: [{user: petrov, can: copy, document: X}]"},
		`cannot read input.action`:               {"site.rego", "package site\nx := input.action"},
		`no label "open", but stored cards`:      {"staff.yaml", strings.Replace(staff, "open", "public", 1)},
	} {
		t.Run(phrase, func(t *testing.T) {
			s, dir := folder(t, "access.yaml", grant)
			old := s.decide()
			write(t, dir, file...)
			s.untilRefused(phrase, old)
			s.Reload(t.Context())
			if n := s.log.count("the newest rules were refused"); n != 1 {
				t.Errorf("the log tells of it %d times", n)
			}

			s = s.restart()
			s.untilRefused(phrase, old)

			write(t, dir, "more.yaml", denial, "site.rego", "package site", "staff.yaml", staff)
			s.untilAllow(false)
		})
	}
}

func TestUndoingABadChangeClearsTheError(t *testing.T) {
	s, dir := folder(t, "access.yaml", grant)
	write(t, dir, "access.yaml", "{")
	s.untilRefused("not valid YAML", s.decide())
	write(t, dir, "access.yaml", grant)
	s.untilAllow(true)
}

func TestRulesAreTakenUpOnceTheCardsInTheirWayAreGone(t *testing.T) {
	s, dir := folder(t, "products.yaml", "products: [{id: nn}]")
	s.Fill([]byte("designation,products\n" + drawing + ",nn\n"))
	write(t, dir, "products.yaml", grant)
	s.untilRefused(`no product "nn", but stored cards were given it: 1 of them`, s.decide())
	s.Fill([]byte("designation,products\n" + drawing + ",\n"))
	s.untilAllow(true)
}

func TestCalendarDoesNotBlockARevocation(t *testing.T) {
	s, dir := folder(t, "access.yaml", grant, "tests.yaml", "tests: [{user: petrov, can: view, document: X}]")
	write(t, dir, "access.yaml", strings.Replace(grant, "allow", "until: 2020-01-01, allow", 1))
	s.untilAllow(false)
	if s.log.count("it depends on the day") == 0 {
		t.Error("the log has no warning")
	}
}

func TestNewRulesReclassifyButKeepCorrections(t *testing.T) {
	s, dir := folder(t, "access.yaml", grant)
	s.Fill([]byte("designation,label,type,section\nАБВГ.468332.001 Д11,open,,\nАБВГ.468332.002 Д11,open,ТУ,parts\n"))
	old := s.decide().Revision
	write(t, dir, "more.yaml", `
types: [{id: Д11, code: Д11, class: operational}]
sections: [{id: devices, prefixes: "4683"}]
products: [{id: nn, items: АБВГ.468332.001}]`)
	s.until("the new revision", func() bool { return s.decide().Revision != old })
	got := s.app.Get("/v1/cards?user=petrov&q=Д11").Body
	for _, want := range []string{
		`"products":["nn"],"type":"Д11","section":"devices","class":"operational"`, `"products":[],"type":"ТУ","section":"parts"`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s lacks %s", got, want)
		}
	}
}

func TestAnEditRunsThePolicyOnlyForThoseItMayConcern(t *testing.T) {
	const other = "users: [{id: sidorov, position: engineer, groups: plant}]\n"
	s, dir := folder(t, "grant.yaml", grant, "other.yaml", other)
	for _, c := range []struct {
		denied string
		allow  bool
		misses uint64
	}{{"sidorov", true, 1}, {"petrov", false, 2}, {"sidorov", true, 3}} {
		before := s.decide().Revision
		write(t, dir, "denial.yaml", strings.Replace(denial, "everyone", "{user: "+c.denied+"}", 1))
		s.until("the new revision", func() bool { return s.status().Revision != before })

		allow, total := s.decide().Allow, site.Decode[struct{ Total int }](t, s.app.Get("/v1/cards?user=petrov")).Total
		stats, err := s.Stats(t.Context(), archive.Caller{App: "test"})
		must(t, err)
		if allow != c.allow || (total == 1) != c.allow || stats.ScopeMisses != c.misses {
			t.Errorf("with %s denied: allow is %t and the total %d, after %d evaluations; want %t after %d", c.denied, allow, total, stats.ScopeMisses, c.allow, c.misses)
		}
	}
}
