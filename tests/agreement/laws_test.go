package agreement

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/data/access"
	"dopusk/data/table"
	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
	"dopusk/tests/internal/soak"
)

// These laws need no reference, so they would show a mistake that it shared with the service.
// Each edit reaches a server whose caches are full from the rules before.

func TestADenialNeverWidensAccess(t *testing.T) {
	eachWorld(t, func(t *testing.T, w *world, dice *rand.Rand) {
		first := w.rights(t, w.site)
		before := first
		for i := range 4 {
			rule := func() reference.Rule { return w.Rules[dice.IntN(len(w.Rules))] }
			denial := reference.Rule{ID: fmt.Sprint("denial-", i), Who: rule().Who, Except: rule().Except, What: rule().What, Deny: reference.Ladder[dice.IntN(3)]}
			if i == 3 { // so that one is sure to take something
				denial = reference.Rule{ID: denial.ID, Deny: reference.ActionCopy}
			}
			w.Rules = append(w.Rules, denial)
			after := w.edited(t)
			for r := range after {
				if !before[r] {
					t.Fatalf("%+v gave %v", denial, r)
				}
			}
			before = after
		}
		if len(before) == len(first) {
			t.Error("the denials took nothing")
		}
	})
}

func TestNoGrantBeatsALabel(t *testing.T) {
	eachWorld(t, func(t *testing.T, w *world, _ *rand.Rand) {
		w.Rules = slices.DeleteFunc(w.Rules, func(r reference.Rule) bool { return r.Deny != "" })
		named := reference.Rule{ID: "by name", What: reference.What{Label: w.Labels}, Allow: reference.ActionCopy}
		for _, card := range w.registered {
			named.What.Document = append(named.What.Document, card.Designation)
		}
		w.Rules = append(w.Rules, named, reference.Rule{ID: "all", Allow: reference.ActionCopy})
		const site = "package site\n" + `allow contains {"rule": "site", "action": "copy", "what": "everything"}`
		must(t, os.WriteFile(filepath.Join(w.site.Options.Rules, "site.rego"), []byte(site), 0o600))
		rights := w.edited(t)
		for _, u := range w.Users {
			for _, card := range w.registered {
				cleared := u.Role == reference.RoleAdmin || slices.Index(w.Labels, card.Label) <= max(0, slices.Index(w.Labels, u.Clearance))
				for _, action := range reference.Ladder {
					if r := (right{u.Login, action, card.Designation}); rights[r] != (cleared && !u.Disabled) {
						t.Fatalf("%v is %t, with the clearance %q and the label %q", r, rights[r], u.Clearance, card.Label)
					}
				}
			}
		}
	})
}

func TestOrderOfRulesAndFilesChangesNothing(t *testing.T) {
	eachWorld(t, func(t *testing.T, w *world, dice *rand.Rand) {
		shuffle(dice, w.Rules)
		shuffle(dice, w.Users)
		shuffle(dice, w.Groups)
		shuffle(dice, w.Products)
		shuffle(dice, w.Sections)
		shuffle(dice, w.Types)
		rules := t.TempDir()
		must(t, w.WriteRules(rules))
		for _, name := range []string{"enterprise.yaml", "catalog.yaml", "access.yaml", "staff"} {
			must(t, os.Rename(filepath.Join(rules, name), filepath.Join(rules, fmt.Sprint(dice.IntN(100), name))))
		}
		if diff := cmp.Diff(w.rights(t, w.site), w.rights(t, w.anew(t, rules))); diff != "" {
			t.Errorf("(-before +shuffled):\n%s", diff)
		}
	})
}

func TestAWarmServerAnswersAsANewOneDoes(t *testing.T) {
	eachWorld(t, func(t *testing.T, w *world, dice *rand.Rand) {
		before, changes := w.rights(t, w.site), 0
		admin := w.Users[0]
		for range 4 {
			card := archive.Target{Designation: w.registered[dice.IntN(len(w.registered))].Designation}
			_, err := w.site.Relabel(t.Context(), archive.Caller{User: access.Login(admin.Login)}, card, w.Labels[dice.IntN(len(w.Labels))])
			must(t, err)
			w.rights(t, w.site)
			editOnce(w.Enterprise, dice)
			editOnce(w.Enterprise, dice)
			w.Users[0] = admin
			warm := w.edited(t)
			if diff := cmp.Diff(w.rights(t, w.anew(t, w.site.Options.Rules)), warm); diff != "" {
				t.Fatalf("(-new +warm):\n%s", diff)
			}
			if !maps.Equal(before, warm) {
				before, changes = warm, changes+1
			}
		}
		if changes == 0 {
			t.Error("no edit changed an answer")
		}
	})
}

// eachWorld leaves edits something to change: it passes over the enterprises
// that have no grant, and starts the others with no denial of every card.
func eachWorld(t *testing.T, check func(*testing.T, *world, *rand.Rand)) {
	t.Parallel()
	for seed := range soak.Seeds(2, 30) {
		if seed%10 == 7 || seed%10 == 8 {
			continue
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			e := random.Enterprise(seed, instant)
			e.Rules = slices.DeleteFunc(e.Rules, func(r reference.Rule) bool { return r.Deny != "" && r.What.IsZero() })
			w := newWorld(t, e, seed, instant)
			check(t, w, w.dice())
		})
	}
}

func shuffle[T any](dice *rand.Rand, list []T) {
	dice.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

type right struct{ user, action, card string }

// rights are all that anyone may read or edit. Decisions and listings must agree on them.
func (w *world) rights(t *testing.T, s *site.Site) map[right]bool {
	t.Helper()
	rights, app := map[right]bool{}, archive.Caller{App: "test"}
	for _, u := range w.Users {
		for _, action := range []access.Action{access.Card, access.View, access.Copy, access.Edit} {
			subject := archive.Subject{User: u.Login}
			listed, err := s.List(t.Context(), app, archive.Query{Subject: subject, Action: action, Limit: 1000})
			must(t, err)
			for _, card := range listed.Cards {
				rights[right{u.Login, string(action), card.Designation}] = true
			}
			for _, card := range w.registered {
				r := right{u.Login, string(action), card.Designation}
				allow, _, err := s.Decide(t.Context(), app, archive.Question{Subject: subject, Action: action, Document: access.Document{Designation: r.card}})
				if must(t, err); allow != rights[r] {
					t.Fatalf("%v is decided as %t, and listed as %t", r, allow, rights[r])
				}
			}
		}
	}
	return rights
}

// edited puts the enterprise in force as it is now.
func (w *world) edited(t *testing.T) map[right]bool {
	t.Helper()
	must(t, w.WriteRules(w.site.Options.Rules))
	w.site.Reload(t.Context())
	status, err := w.site.Status(t.Context(), archive.Caller{App: "test"})
	if must(t, err); status.Error != nil {
		t.Fatal(*status.Error)
	}
	return w.rights(t, w.site)
}

// anew serves the same cards from a server that has answered nothing yet.
func (w *world) anew(t *testing.T, rules string) *site.Site {
	t.Helper()
	var cards bytes.Buffer
	_, err := w.site.Export(t.Context(), &cards, table.CSV, nil)
	must(t, err)
	s := site.Start(t, archive.Options{Rules: rules, Now: w.now, Serving: site.IsShared()})
	s.Fill(cards.Bytes())
	return s
}
