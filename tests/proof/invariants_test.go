package proof

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/soak"
)

// A claim is an invariant, with the grant that has the same people, cards and action.
type claim struct {
	reference.Rule
	always bool
}

// claims are often near a rule, since few others hold.
func (d dice) claims(e *reference.Enterprise) (all []claim) {
	for n := range 8 {
		c := claim{reference.Rule{ID: fmt.Sprint("i", n), Who: d.who(), What: d.what(), Allow: d.one(reference.Ladder...)}, d.chance(50)}
		if r := e.Rules[d.IntN(len(e.Rules))]; d.chance(60) {
			c.Who, c.Except, c.What, c.always = r.Who, r.Except, r.What, r.Allow != ""
			c.What.Label = d.cell(70, e.Labels[0])
		}
		all = append(all, c)
	}
	return all
}

func yamlOf(t *testing.T, e *reference.Enterprise, claims []claim) string {
	cells := func(of any, ifNone string) any {
		var given map[string][]string
		text, err := json.Marshal(of)
		must(t, err)
		must(t, json.Unmarshal(text, &given))
		kept := map[string][]string{}
		for name, ids := range given {
			if ids != nil {
				kept[strings.ToLower(name)] = ids
			}
		}
		if len(kept) == 0 {
			return ifNone
		}
		return kept
	}
	var all []map[string]any
	for i := range claims {
		c := &claims[i]
		keepDefined(e, &c.What.Label, &c.What.Type, &c.What.Section, &c.Who.User, &c.Except.User)
		all = append(all, map[string]any{
			"id": c.ID, "who": cells(c.Who, "everyone"), "what": cells(c.What, "everything"), map[bool]string{true: "always", false: "never"}[c.always]: c.Allow,
		})
		if !c.Except.IsZero() {
			all[i]["except"] = cells(c.Except, "")
		}
	}
	text, err := json.Marshal(map[string]any{"invariants": all})
	must(t, err)
	return string(text)
}

// alone is the side with the claim as its only rule, and nothing else to give or take access.
func (c claim) alone(t *testing.T, s side) side {
	s.Enterprise = clone(t, s.Enterprise)
	s.Rules = []reference.Rule{c.Rule}
	for i := range s.Users {
		s.Users[i].Role, s.Users[i].Clearance = "", s.Labels[len(s.Labels)-1]
	}
	return s
}

// breakers tries every card, and gives for each claim the users for whom it is broken.
func breakers(t *testing.T, s side, claims []claim) [][]string {
	rungsOf, covers, named := s.rungs(logins, days), make([]func(reference.Card) []int, len(claims)), clone(t, s.Enterprise)
	for i, c := range claims {
		covers[i], named.Rules = c.alone(t, s).rungs(logins, days[:1]), append(named.Rules, c.Rule)
	}
	found := make([][]string, len(claims))
	for card := range everyCard(named, named) {
		rungs := rungsOf(card)
		for i, c := range claims {
			for user, claimed := range covers[i](card) {
				breaks := func(rung int) bool { return rung >= claimed != c.always }
				if claimed > 0 && !slices.Contains(found[i], logins[user]) && slices.ContainsFunc(rungs[user*len(days):][:len(days)], breaks) {
					found[i] = append(found[i], logins[user])
				}
			}
		}
	}
	return found
}

// The second revision of each seed is proven after the first, as a server does it.
func TestInvariantsAgreeWithBruteForce(t *testing.T) {
	var verdicts [2][2]atomic.Int32 // by whether it is an `always`, and whether it is broken
	t.Cleanup(func() {
		for i := range 4 {
			if verdicts[i/2][i%2].Load() == 0 {
				t.Errorf("the verdict %d was never tried", i)
			}
		}
	})
	for seed := range soak.Pick(6, 120) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d := newDice(uint64(seed))
			e := d.enterprise()
			claims, earlier := d.claims(e), side{}
			for n := range 2 {
				s := compile(t, e, earlier, "invariants.yaml", yamlOf(t, e, claims))
				results, err := s.revision.Prove(t.Context(), earlier.revision, now)
				must(t, err)
				for i, want := range breakers(t, s, claims) {
					c, got := claims[i], results[i]
					if slices.Sort(want); !slices.Equal(got.Users, want) || (got.Witness != nil) != (want != nil) {
						t.Fatalf("%+v, want it broken for %v in\n%s", got, want, s)
					}
					if b := got.Witness; b != nil {
						w := &bundles.Witness{Document: b.Document, On: b.On}
						s.expectPossible(t, w)
						if s.expectAnswer(t, !c.always, b.User, access.Action(c.Allow), w); !c.alone(t, s).referenceAllows(b.User, access.Action(c.Allow), w) {
							t.Errorf("%+v is outside %+v", *b, c)
						}
					}
					verdicts[map[bool]int{true: 1}[c.always]][min(len(want), 1)].Add(1)
				}
				e, earlier = clone(t, e), s
				d.edited(e, seed+n)
			}
		})
	}
}

func TestInvariantsUnderConditionalRowsNeverPassWrongly(t *testing.T) {
	for seed := range soak.Pick(4, 120) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d := newDice(uint64(seed))
			e, site := d.enterprise(), sitePolicy{numbers: d.numbers()}
			site.rows = []string{d.siteRow(d.one(conditions...)), d.siteRow(d.one(conditions...))}
			claims := d.claims(e)
			s := compile(t, e, side{}, "invariants.yaml", yamlOf(t, e, claims), "site.rego", site.String())
			results, err := s.revision.Prove(t.Context(), nil, now)
			must(t, err)
			cards := d.someCards(s, s)
			for _, login := range logins {
				var scopes []*access.Scopes
				for _, q := range questions(t, login, days[0], days[3]) {
					scopes = append(scopes, s.scopes(t, q))
				}
				for i, c := range claims {
					alone, action := c.alone(t, s), access.Action(c.Allow)
					for _, card := range cards {
						breaks := func(all *access.Scopes) bool { return all.Of(action).Allows(&card[0]) != c.always }
						if !slices.Contains(results[i].Users, login) && alone.referenceAllows(login, action, &bundles.Witness{Document: card[0], On: days[0]}) && slices.ContainsFunc(scopes, breaks) {
							t.Fatalf("%s passes for %s, but not on %+v in\n%s", c.ID, login, card[0], s)
						}
					}
				}
			}
		})
	}
}
