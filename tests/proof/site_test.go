package proof

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/soak"
)

// helpers give each way to write a condition. An edit changes their %d.
const helpers = `package site

default late := false
late if input.time.hour > %d

shift := "night" if input.time.hour < %d else := "day"

from_net(cidr) if net.cidr_contains(cidr, input.context.ip)

inside if from_net("10.%d.0.0/16")

tags := {tag | some tag in input.context.tags; tag != "t%d"}

rank(auth) := 2 if auth == "kerberos" else := %d
`

var conditions = []string{
	"true", `input.user != "bob"`, "input.time.hour > 20", "input.time.weekday > 5", `input.time.date > "2026-06-05"`,
	"late", "not late", "late == false", `shift == "night"`, `shift != "night"`, "inside", "not inside", `not from_net("10.1.0.0/16")`,
	"count(tags) > 0", "count(tags) == 0", "rank(input.context.auth) > 1", `not input.context.auth == "token"`,
	`every tag in input.context.tags { tag == "t1" }`, `some tag in input.context.tags; tag == "t2"`,
	`object.get(input.context, "auth", "") == "token"`, `data.access.users[input.user].position == input.context.position`,
	`not inside with input.context.ip as "10.1.0.1"`, `input.context.position == data.access.users[input.context.escort].position`,
}

var (
	fixedCells = []string{`"everything"`, `{"product": "psu"}`, `{"product": ["meter", "board"], "class": "design"}`, `{"status": "draft"}`, `{"type": "Д"}`}
	// The last has only two values, which partial evaluation may or may not find.
	computedCells = []string{`{"product": input.context.product}`, `{"status": [s | some s in ["draft", "active"]; s != object.get(input.context, "auth", "")]}`, `{"status": {"night": "draft", "day": "active"}[shift]}`}
	reasons       = []string{`"fixed"`, `sprintf("at %d", [input.time.hour])`, `input.context.auth`}

	contexts = []string{
		`{}`, `{"ip": "10.1.0.1", "auth": "kerberos", "tags": ["t1"], "product": "psu", "position": "fitter", "escort": "bob"}`,
		`{"ip": "10.2.0.1", "auth": "token", "tags": ["t2"], "product": "meter", "position": "engineer", "escort": "ann"}`,
		`{"ip": "192.0.2.7", "auth": "password", "tags": []}`,
	}
)

// A sitePolicy is the numbers in its helpers, and its rows.
type sitePolicy struct {
	numbers [5]any
	rows    []string
}

func (p sitePolicy) String() string {
	return fmt.Sprintf(helpers, p.numbers[:]...) + strings.Join(p.rows, "")
}

func (d dice) numbers() [5]any {
	return [...]any{10 + 10*d.IntN(2), 6 + 10*d.IntN(2), 1 + d.IntN(2), 1 + d.IntN(2), 1 + d.IntN(2)}
}

func (d dice) siteRow(condition string) string {
	what := d.one(fixedCells...)
	if d.chance(15) {
		what = d.one(computedCells...)
	}
	return fmt.Sprintf("\n%s contains {\"rule\": \"s%d\", \"action\": %q, \"what\": %s, \"reason\": %s} if { %s }\n",
		d.one("allow", "deny"), d.Uint32(), d.one(reference.Ladder...), what, d.one(reasons[0], d.one(reasons...)), condition)
}

func questions(t *testing.T, login string, days ...string) (all []policies.Question) {
	for _, day := range days {
		for _, hours := range []time.Duration{-9, 0, 10} {
			for _, text := range contexts {
				q := policies.Question{User: login, Time: noonOf(t, day).Add(hours * time.Hour)}
				must(t, json.Unmarshal([]byte(text), &q.Context))
				all = append(all, q)
			}
		}
	}
	return all
}

// someCards is a sample, classified by each side.
func (d dice) someCards(older, newer side) (cards [][2]access.Document) {
	all := slices.Collect(everyCard(older.Enterprise, newer.Enterprise))
	for range 150 {
		if c := all[d.IntN(len(all))]; canHave(older.Enterprise, c) && canHave(newer.Enterprise, c) {
			given := access.Document{
				Designation: c.Designation, Products: c.Products, Type: c.Corrected.Type, Section: c.Corrected.Section, Class: c.Corrected.Class,
				Label: c.Label, Status: access.Status(c.Status),
			}
			cards = append(cards, [2]access.Document{older.revision.Model.Classify(given), newer.revision.Model.Classify(given)})
		}
	}
	return cards
}

func (s side) scopes(t *testing.T, q policies.Question) *access.Scopes {
	scopes, err := s.revision.Policy.Scopes(t.Context(), q)
	must(t, err)
	return scopes
}

// expectSafeComparison holds the proof against the real policy, at some times and in some contexts.
func expectSafeComparison(t *testing.T, d dice, older, newer side) {
	got, cards := proveShifts(t, older, newer), d.someCards(older, newer)
	for _, login := range logins {
		for _, q := range questions(t, login, days[0], days[3]) {
			before, after := older.scopes(t, q), newer.scopes(t, q)
			for _, action := range access.Ladder {
				was, is := before.Of(action), after.Of(action)
				for _, c := range cards {
					if s := (shift{login, action, is.Allows(&c[1])}); s.gains != was.Allows(&c[0]) && got[s].IsEmpty() {
						t.Fatalf("the proof misses %+v on %+v at %v in %s\nOLD:\n%s\nNEW:\n%s", s, c[1], q.Time, q.Context, older, newer)
					}
				}
			}
		}
	}
	for s, o := range got {
		if w := o.Witness; w != nil && w.Assumes == nil {
			has, lacks := s.sides(older, newer)
			all := questions(t, s.login, w.On)
			if q := all[d.IntN(len(all))]; !has.policyAllows(t, q, s.action, w.Document) || lacks.policyAllows(t, q, s.action, w.Document) {
				t.Fatalf("%+v assumes nothing, but is no %+v at %v in %s\nOLD:\n%s\nNEW:\n%s", *w, s, q.Time, q.Context, older, newer)
			}
		}
	}
}

// expectNoChange adds a copy of a rule for everyone, so that all users are compared.
func expectNoChange(t *testing.T, e *reference.Enterprise, before, after string) {
	e = clone(t, e)
	twin := reference.Rule{ID: "first", What: reference.What{Product: products[:1]}, Allow: "view"}
	e.Rules = append(e.Rules, twin)
	older := compile(t, e, side{}, "site.rego", before)
	twin.ID = "second"
	e.Rules = append(e.Rules, twin)
	for s, o := range proveShifts(t, older, compile(t, e, older, "site.rego", after)) {
		t.Fatalf("%+v, by %+v or %v, though nothing changed in\n%s", s, o.Witness, o.NotProven, after)
	}
}

func TestConditionalRowsAreNeverTakenUnsafely(t *testing.T) {
	for seed := range soak.Pick(8, 120) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d := newDice(uint64(seed))
			e, site := d.enterprise(), sitePolicy{numbers: d.numbers()}
			for n := range 3 {
				site.rows = append(site.rows, d.siteRow(conditions[(3*seed+n)%len(conditions)]))
			}
			expectNoChange(t, e, site.String(), site.String())
			older := compile(t, e, side{}, "site.rego", site.String())
			for _, edit := range []func(){
				func() { site.numbers = d.numbers() },
				func() { d.edited(e, d.IntN(len(edits))) },
				func() {
					i := d.IntN(len(site.rows))
					head, _, _ := strings.Cut(site.rows[i], " if { ")
					site.rows[i] = d.one(d.siteRow(d.one(conditions...)), "", head+" if { "+d.one(conditions...)+" }\n")
				},
			} {
				e = clone(t, e)
				edit()
				newer := compile(t, e, older, "site.rego", site.String())
				expectSafeComparison(t, d, older, newer)
				older = newer
			}
		})
	}
}

func TestAnEditOfTheFileChangesNoOtherRow(t *testing.T) {
	t.Parallel()
	d := newDice(1)
	e := d.enterprise()
	e.Rules, e.Users[0] = nil, reference.User{Login: logins[0], Position: positions[0], Groups: groups[:1]}
	site := sitePolicy{numbers: d.numbers()}
	for i, condition := range conditions {
		site.rows = append(site.rows, fmt.Sprintf("\nallow contains {\"rule\": \"s%d\", \"action\": \"copy\", \"what\": \"everything\"} if { %s; input.context.n == %[1]d }\n", i, condition))
	}
	before := site.String()
	slices.Reverse(site.rows)
	const idle = `
default odd := false
odd if not input.context.even
allow contains {"rule": "idle", "action": "card", "what": {"product": "meter"}} if { some n in [1, 2]; not from_net("10.9.0.0/16"); odd }
`
	expectNoChange(t, e, before, strings.Replace(site.String(), "package site\n", "package site\n"+idle, 1))
}

// Partial evaluation leaves these helpers as they are, so the row's own text is the same on both sides.
func TestAnEditOfWhatAConditionReadsIsAChange(t *testing.T) {
	t.Parallel()
	const row = "package site\nallow contains {\"rule\": \"s\", \"action\": \"card\", \"what\": \"everything\"} if level > 1\n"
	e := newDice(1).enterprise()
	e.Rules, e.Users[0] = nil, reference.User{Login: logins[0], Position: positions[0], Groups: groups[:1]}
	moved, rezoned := clone(t, e), clone(t, e)
	moved.Users[0].Position, rezoned.Timezone = positions[1], "Asia/Tokyo"
	for name, c := range map[string]struct {
		helper, from, to string
		newer            *reference.Enterprise
	}{
		"a helper's helper": {"level := 2 if input.time.hour > limit else := 0\nlimit := 20", "20", "10", e},
		"an else":           {"level := 0 if input.context.a else := bound\nbound := 1", "bound := 1", "bound := 2", e},
		"a function":        {"level := f(input.context.a)\nf(x) := 0 if x else := 1", "else := 1", "else := 2", e},
		"the data":          {`level := 2 if data.access.users[input.user].position == input.context.position else := 0`, "", "", moved},
		"the timezone":      {"level := 2 if input.time.hour > 20 else := 0", "", "", rezoned},
	} {
		older := compile(t, e, side{}, "site.rego", row+c.helper)
		newer := compile(t, c.newer, older, "site.rego", row+strings.Replace(c.helper, c.from, c.to, 1))
		if proveShifts(t, older, newer)[shift{logins[0], access.Card, true}].IsEmpty() {
			t.Errorf("an edit of %s passes for no gain", name)
		}
	}
}

func TestTheExamplesSitePolicy(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("../../data/example/rules/site/office.rego")
	must(t, err)
	office, d := strings.Replace(string(text), `"restricted"`, `"internal"`, 1), newDice(2)
	e := d.enterprise()
	e.Labels, e.Rules = labels, []reference.Rule{{ID: "all", Allow: "copy"}}
	e.Users[0] = reference.User{Login: logins[0], Position: positions[0], Groups: groups[:1], Clearance: "secret"}
	expectNoChange(t, e, office, office+"\nunused := [n | some n in [1]]\n")

	older := compile(t, e, side{}, "site.rego", office)
	for _, newer := range []side{compile(t, e, older), compile(t, e, older, "site.rego", strings.Replace(office, "192.0.2.0/24", "10.0.0.0/8", 1))} {
		expectSafeComparison(t, d, older, newer)
		if o := proveShifts(t, older, newer)[shift{logins[0], access.Copy, true}]; o.Witness == nil || !slices.Equal(o.Witness.Assumes, []string{"no-copies-off-site"}) {
			t.Errorf("the gain is %+v, want one that assumes the row", o)
		}
	}
}
