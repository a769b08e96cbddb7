package overlap

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestImportKeepsWhatWasWrittenWhileItRan(t *testing.T) {
	for name, c := range map[string]struct {
		caller *archive.Caller
		cards  int
	}{"a command": {nil, 600}, "a user": {&admin, 600}, "too few cards to stage": {&admin, 20}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := newOffice(t)
			report, err := o.importAround(c.caller, table(c.cards, "New"), func() {
				o.changeEverything()
				must(t, errorOf(o.Register(t.Context(), admin, archive.Subject{}, archive.Draft{Designation: new(numbered(11)), Title: new("Registered"), Label: new("open")})))
				if got := o.card(12); got != "none" {
					t.Errorf("a card of the import shows before its end: %s", got)
				}
			})
			if must(t, err); !strings.Contains(fmt.Sprint(report.Notes), "5 of them") {
				t.Errorf("the notes are %q", report.Notes)
			}
			o.has(map[int]string{
				0:  "New secret [meter] map[sheets:New] 0",
				1:  "none",
				2:  "Edited open [psu] map[note:kept sheets:New] 0",
				3:  "New open [meter] map[sheets:New] 1",
				4:  "New open [meter psu] map[sheets:New] 0",
				11: "Registered open [meter] map[sheets:New] 0",
				12: "New open [meter] map[sheets:New] 0",
			})
		})
	}
}

func TestTwoImportsAtOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	must(t, errorOf(o.importAround(nil, table(600, "Slow"), func() { o.Fill(table(300, "Quick")) })))
	o.has(map[int]string{0: "Quick open [meter] map[sheets:Quick] 0", 299: "Quick open [meter] map[sheets:Quick] 0", 300: "Slow open [meter] map[sheets:Slow] 0"})
}

func TestTwoLargeImportsAtOnceMustMostlyAgree(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	report, err := o.importAround(nil, table(4200, "Twice"), func() { o.Fill(table(4200, "Twice")) })
	if err != nil || len(report.Notes) != len(o.Fill(table(1, "Twice")).Notes) {
		t.Errorf("the same table twice: got %q, %v", report.Notes, err)
	}
	_, err = o.importAround(nil, table(4300, "Slow"), func() { o.Fill(table(4200, "Quick")) })
	if !errors.Is(err, archive.ErrChanged) {
		t.Errorf("got %v, want ErrChanged", err)
	}
	o.has(map[int]string{0: "Quick open [meter] map[sheets:Quick] 0", 4250: "none"})
}

func TestImportStoresNothingIfItsGroundsHaveGone(t *testing.T) {
	const denial = "rules:\n  - {id: hands-off, who: {user: archivist}, what: {document: АБВГ.468005.001}, deny: copy}\n"
	for name, c := range map[string]struct {
		caller    *archive.Caller
		meanwhile func(o *office)
		says      string
	}{
		"a card is registered under another label": {nil, func(o *office) {
			must(o.t, errorOf(o.Register(o.t.Context(), admin, archive.Subject{}, archive.Draft{Designation: new(numbered(50)), Label: new("secret")})))
		}, "was registered with the label"},
		"the rules drop a product of the table": {nil, func(o *office) { o.editRules("archive.yaml", "  - id: spare\n", "") }, `no product "spare"`},
		"a card is raised above the importer":   {&archivist, func(o *office) { must(o.t, errorOf(o.Relabel(o.t.Context(), admin, target(5), "secret"))) }, "may not edit"},
		"a denial now covers a card":            {&archivist, func(o *office) { o.editRules("access.yaml", "\nrules:\n", "\n"+denial) }, "may not edit"},
		"the importer is disabled": {&archivist, func(o *office) {
			must(o.t, os.Remove(filepath.Join(o.Options.Rules, "tests.yaml")))
			o.editRules("staff.yaml", "    role: archivist\n", "    role: archivist\n    disabled: true\n")
		}, "may not register"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := newOffice(t)
			o.editRules("archive.yaml", "\nproducts:\n", "\nproducts:\n  - id: spare\n")
			_, err := o.importAround(c.caller, append(table(600, "New"), "X,,open,spare,\n"...), func() { c.meanwhile(o) })
			if err == nil || !strings.Contains(err.Error(), c.says) {
				t.Errorf("got %v, want an error with %q", err, c.says)
			}
			o.has(map[int]string{0: "Old open [meter] map[sheets:Old] 0", 12: "none"})
		})
	}
}

// With no server, a small import reads only the cards that it names. It must answer as one that reads them all.
func TestImportWithNoIndex(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	must(t, errorOf(o.Relabel(t.Context(), admin, target(9), "secret")))
	o.Stop()
	run := func(cards []byte) (archive.ImportReport, error) {
		a, err := archive.Open(archive.Options{Rules: o.Options.Rules, State: o.Options.State})
		must(t, err)
		defer func() { must(t, a.Close()) }()
		return a.Import(t.Context(), bytes.NewReader(cards), archive.ImportOptions{SkipBad: true}, nil)
	}
	if r, err := run(table(12, "New")); err != nil || r.New != 2 || r.Changed != 9 || r.Bad != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
	rules := o.Options.Rules
	o.Options.Rules = site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte("labels: [open]\nproducts: [{id: meter}]")}})
	if _, err := run(table(1, "Under other rules")); err == nil || !strings.Contains(err.Error(), `no label "secret", but stored cards were given it: 1 of them`) {
		t.Errorf("under rules that drop a label: got %v", err)
	}
	o.Options.Rules = rules
	o.Site = site.Start(t, o.Options)
	o.has(map[int]string{0: "New open [meter] map[sheets:New] 0", 9: "Old secret [meter] map[sheets:Old] 0", 11: "New open [meter] map[sheets:New] 0"})
}

func TestSuspensionHoldsDuringAnImportAndStopsItsUsersOwn(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	_, err := o.importAround(&archivist, table(600, "New"), func() {
		must(t, errorOf(o.Suspend(t.Context(), admin, "archivist", "")))
		if err := errorOf(o.Card(t.Context(), archivist, archive.Subject{}, numbered(0))); !errors.Is(err, archive.ErrNotFound) {
			t.Errorf("got %v, want ErrNotFound", err)
		}
	})
	if !errors.Is(err, archive.ErrForbidden) {
		t.Errorf("the import ends with %v", err)
	}
	o.has(map[int]string{0: "Old open [meter] map[sheets:Old] 0", 12: "none"})
}
