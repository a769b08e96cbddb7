package agreement

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
)

// These read data.access by a key, by a scan, by a key that may be missing and through an array.
var succeedingSites = []string{"", `package site
allow contains {"rule": "chief", "action": "copy", "what": {"product": id}} if data.access.products[id].chief == input.user`, `package site
deny contains {"rule": "headless", "action": "view", "what": "everything"} if {
	not data.access.groups[data.access.users[input.user].groups[0]].head
}`, `package site
deny contains {"rule": "crowd", "action": "copy", "what": "everything"} if count(data.access.rules) % 2 == 0`,
}

func TestAnAnswerOutlivesOnlyTheEditsThatDoNotChangeIt(t *testing.T) {
	now, kept, changed := time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC), 0, 0
	type answer struct {
		scopes *access.Scopes
		trail  policies.Trail
	}
	for seed := range uint64(4) {
		e, dice, site := random.Enterprise(seed, now), rand.New(rand.NewPCG(seed, 9)), succeedingSites[seed]
		answers, serving := map[string]answer{}, policyOf(t, e, site)
		for range 30 {
			if editOnce(e, dice); dice.IntN(15) == 0 {
				site = succeedingSites[dice.IntN(len(succeedingSites))]
			}
			next, fresh := policyOf(t, e, site), policyOf(t, e, site)
			holds := next.Succeed(serving)
			serving = next
			for _, user := range e.Users {
				q := policies.Question{User: user.Login, Time: now}
				want, err := fresh.Scopes(t.Context(), q)
				if err != nil {
					t.Fatal(err)
				}
				got, known := answers[user.Login]
				if known && holds(got.trail) {
					kept++
				} else {
					if known && !cmp.Equal(want, got.scopes, cmpopts.IgnoreUnexported(*want)) {
						changed++
					}
					if got.scopes, got.trail, err = serving.TraceScopes(t.Context(), q); err != nil {
						t.Fatal(err)
					}
					answers[user.Login] = got
				}
				if diff := cmp.Diff(want, got.scopes, cmpopts.IgnoreUnexported(*want)); diff != "" {
					t.Fatalf("seed %d: %s has a stale answer (-want +got):\n%s", seed, user.Login, diff)
				}
			}
		}
	}
	if kept < 100 || changed < 100 {
		t.Errorf("%d answers were kept and %d changed, which proves too little", kept, changed)
	}
}

func policyOf(t *testing.T, e *reference.Enterprise, site string) *policies.Policy {
	t.Helper()
	dir := t.TempDir()
	if err := e.WriteRules(dir); err != nil {
		t.Fatal(err)
	}
	source, err := bundles.ReadFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
	if site != "" {
		source.Files = append(source.Files, access.File{Name: "site.rego", Data: []byte(site)})
	}
	revision, err := source.Compile(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return revision.Policy
}

// editOnce mostly gives one thing a member of another, which keeps the enterprise valid.
func editOnce(e *reference.Enterprise, dice *rand.Rand) {
	rule := func() *reference.Rule { return &e.Rules[dice.IntN(len(e.Rules))] }
	user := func() *reference.User { return &e.Users[dice.IntN(len(e.Users))] }
	group := func() *reference.Group { return &e.Groups[dice.IntN(len(e.Groups))] }
	product := func() *reference.Product { return &e.Products[dice.IntN(len(e.Products))] }
	edits := []func(){
		func() { to, from := rule(), rule(); to.Who, to.IncludeHeads = from.Who, false },
		func() { rule().What = rule().What },
		func() { rule().Except = rule().Except },
		func() { to, from := rule(), rule(); to.From, to.Until = from.From, from.Until },
		func() { to, from := rule(), rule(); to.Allow, to.Deny, to.IncludeHeads = from.Allow, from.Deny, false },
		func() {
			gone := rule().ID
			e.Rules = slices.DeleteFunc(e.Rules, func(r reference.Rule) bool { return r.ID == gone })
		},
		func() {
			e.Rules = append(e.Rules, reference.Rule{ID: "added-" + string(rune('一'+dice.IntN(9000))), Who: rule().Who, Deny: "view"})
		},
		func() { user().Groups = user().Groups },
		func() { user().Position = user().Position },
		func() { user().Clearance = user().Clearance },
		func() { user().Role = user().Role },
		func() { u := user(); u.Disabled = !u.Disabled },
		func() { group().Head = group().Head },
		func() { group().Parent = "" },
		func() { product().Parts = nil },
		func() { product().Label = product().Label },
		func() { product().Chief = user().Login },
		func() { slices.Reverse(e.Labels) },
	}
	edits[dice.IntN(len(edits))]()
}
