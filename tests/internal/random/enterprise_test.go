package random

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dopusk/tests/internal/reference"
)

const seeds = 30

// At noon UTC it is already tomorrow on Kiritimati.
var now = time.Date(2026, 12, 31, 12, 0, 0, 0, time.UTC)

func TestSeedDecidesTheEnterprise(t *testing.T) {
	if diff := cmp.Diff(Enterprise(1, now), Enterprise(1, now)); diff != "" {
		t.Errorf("one seed, two enterprises:\n%s", diff)
	}
	if cmp.Equal(Enterprise(1, now), Enterprise(2, now)) {
		t.Error("two seeds, one enterprise")
	}
}

// Admins and archivists are left out: they would hide rules that never match.
func TestAllowsAndRefusalsAreBothCommon(t *testing.T) {
	var asked, allowed, denied int
	for seed := range uint64(seeds) {
		e := Enterprise(seed, now)
		ev, date := reference.NewEvaluator(e), e.Date(now)
		for _, u := range e.Users {
			if u.Role == reference.RoleAdmin || u.Role == reference.RoleArchivist {
				continue
			}
			for i, c := range e.Cards {
				action := reference.Ladder[i%len(reference.Ladder)]
				asked++
				if ev.Allowed(u.Login, action, c.Designation, date) {
					allowed++
				}
				if grants, denials := ev.Covering(u.Login, action, c.Designation, date); grants != nil && denials != nil {
					denied++
				}
			}
		}
	}
	t.Logf("%d questions: %d allowed, %d where a denial beats a grant", asked, allowed, denied)
	if allowed < asked/6 || allowed > asked*2/3 || denied < asked/25 {
		t.Error("the answers are too one-sided")
	}
}

func TestEnterprisesAreValid(t *testing.T) {
	for seed := range uint64(300) {
		e := Enterprise(seed, now)
		define := func(kind string, ids []string) func(...string) {
			if len(slices.Compact(slices.Sorted(slices.Values(ids)))) != len(ids) {
				t.Errorf("seed %d: a repeated %s in %q", seed, kind, ids)
			}
			return func(used ...string) {
				for _, id := range used {
					if id != "" && !slices.Contains(ids, id) {
						t.Errorf("seed %d: undefined %s %q", seed, kind, id)
					}
				}
			}
		}
		labels := define("label", e.Labels)
		logins := define("login", each(e.Users, func(u reference.User) string { return strings.ToLower(u.Login) }))
		positions := define("position", each(e.Positions, func(p reference.Position) string { return p.ID }))
		groups := define("group", each(e.Groups, func(g reference.Group) string { return g.ID }))
		products := define("product", each(e.Products, func(p reference.Product) string { return p.ID }))
		sections := define("section", append(each(e.Sections, func(s reference.Section) string { return s.ID }),
			"parts", "programs", "other"))
		classes := define("class", append(each(e.Classes, func(c reference.Class) string { return c.ID }),
			"design", "operational", "repair", "software", "unknown"))
		define("rule", each(e.Rules, func(r reference.Rule) string { return r.ID }))
		define("designation", each(e.Cards, func(c reference.Card) string { return c.Designation }))
		types := func(ids ...string) {
			for _, id := range ids {
				byHand := reference.Card{Corrected: reference.Classification{Type: id}}
				if id != "" && id != reference.Unknown && e.Classify(byHand).Class == reference.Unknown {
					t.Errorf("seed %d: undefined type %q", seed, id)
				}
			}
		}

		for _, u := range e.Users {
			positions(u.Position)
			groups(u.Groups...)
			labels(u.Clearance)
		}
		for _, g := range e.Groups {
			groups(g.Parent)
			logins(strings.ToLower(g.Head))
		}
		for _, p := range e.Products {
			products(p.Parts...)
			logins(strings.ToLower(p.Chief))
			labels(p.Label)
		}
		for _, typ := range e.Types {
			classes(typ.Class)
		}
		for _, c := range e.Cards {
			products(c.Products...)
			labels(c.Label)
			types(c.Corrected.Type)
			sections(c.Corrected.Section)
			classes(c.Corrected.Class)
		}
		for _, r := range e.Rules {
			for _, who := range []reference.Who{r.Who, r.Except} {
				logins(each(who.User, strings.ToLower)...)
				positions(who.Position...)
				groups(who.Group...)
			}
			logins(strings.ToLower(r.ApprovedBy))
			products(r.What.Product...)
			types(r.What.Type...)
			sections(r.What.Section...)
			classes(r.What.Class...)
			labels(r.What.Label...)
			if (r.Allow == "") == (r.Deny == "") || r.Until != "" && r.From > r.Until ||
				r.IncludeHeads && (r.Deny != "" || len(r.Who.Group) == 0) {
				t.Errorf("seed %d: malformed rule %+v", seed, r)
			}
		}
	}
}

func each[T any](values []T, id func(T) string) []string {
	var ids []string
	for _, v := range values {
		ids = append(ids, id(v))
	}
	return ids
}
