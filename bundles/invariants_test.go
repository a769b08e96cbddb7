package bundles_test

import (
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dopusk/bundles"
)

const hosts = `labels: [open]
positions: [{id: engineer}]
groups: [{id: plant}, {id: guests}]
products: [{id: meter, parts: psu}, {id: psu}]
users:
  - {id: anna, position: engineer, groups: plant}
  - {id: boss, position: engineer, groups: plant, role: admin}
  - {id: guest, position: engineer, groups: guests}
  - {id: visitor, position: engineer, groups: guests}
`

const noSoftware = "invariants: [{id: no-software, who: {group: guests}, what: {class: software}, never: view}]\n"

func revisionOf(t *testing.T, earlier *bundles.Revision, content files) *bundles.Revision {
	t.Helper()
	all := files{"staff.yaml": hosts}
	maps.Copy(all, content)
	r, err := sourceOf(all).CompileAfter(t.Context(), earlier)
	must(t, err)
	return r
}

func failures(t *testing.T, r, earlier *bundles.Revision, now time.Time) string {
	t.Helper()
	results, err := r.Prove(t.Context(), earlier, now)
	must(t, err)
	var lines []string
	for _, result := range results {
		if result.Failure != "" {
			lines = append(lines, result.Failure)
		}
	}
	return strings.Join(lines, "\n")
}

func disable(login string) string {
	return strings.Replace(hosts, "{id: "+login+",", "{id: "+login+", disabled: true,", 1)
}

func TestAFailedInvariantGivesItsWitnessOrItsCause(t *testing.T) {
	const always = "invariants: [{id: i, who: {user: anna}, what: {product: meter}, always: view}]"
	for name, c := range map[string]struct {
		invariants, rules, rego string
		want                    []string
	}{
		"no grant":      {invariants: noSoftware},
		"a lower grant": {invariants: noSoftware, rules: "{id: r, who: everyone, what: everything, allow: card}"},
		"a past grant":  {invariants: noSoftware, rules: "{id: r, who: everyone, what: everything, allow: view, until: 2026-06-09}"},
		"a later grant": {invariants: noSoftware, rules: "{id: r, who: everyone, what: {product: psu}, allow: copy, from: 2031-02-03}",
			want: []string{"invariant no-software is broken: on 2031-02-03, guest can view ", "class software", "product psu", "granted by r (rules.yaml:1); it also fails for visitor"}},
		"an admin": {invariants: "invariants: [{id: i, who: everyone, what: everything, never: copy}]", want: []string{"boss can copy", "role:admin"}},
		"except":   {invariants: "invariants: [{id: i, who: everyone, except: {user: Boss}, what: everything, never: copy}]"},
		"always":   {invariants: always, rules: "{id: r, who: everyone, what: {product: meter}, allow: copy}"},
		"a grant that ends": {invariants: always, rules: "{id: r, who: everyone, what: everything, allow: view, until: 2030-12-31}",
			want: []string{"on 2031-01-01, anna cannot view", "no grant covers it"}},
		"a denial of a part": {invariants: always, rules: "{id: r, who: everyone, what: everything, allow: view}, {id: d, who: everyone, what: {product: psu}, deny: card}",
			want: []string{"denied by d (rules.yaml:1)"}},
		"a site grant": {invariants: noSoftware, rego: `allow contains {"rule": "night", "action": "view", "what": {"status": ["draft"]}} if input.context.night`,
			want: []string{"is broken", "status draft", "depends on the time or the context, by night"}},
		"cells from the context": {invariants: noSoftware, rego: `allow contains {"rule": "asked", "action": "view", "what": {"product": [input.context.p]}} if true`,
			want: []string{"invariant no-software is not proven for guest: site policy works out the row asked"}},
		"a fault of site policy": {invariants: noSoftware, rego: `allow contains {"rule": "bad", "action": "fly"} if input.user == "visitor"`,
			want: []string{"invariant no-software is not proven for visitor: "}},
	} {
		t.Run(name, func(t *testing.T) {
			content := files{"invariants.yaml": c.invariants, "rules.yaml": "rules: [" + c.rules + "]"}
			if c.rego != "" {
				content["site.rego"] = "package site\n" + c.rego
			}
			r := revisionOf(t, nil, content)
			_, err := r.AdmitOver(t.Context(), nil, wednesday)
			if (err == nil) != (c.want == nil) {
				t.Fatalf("got the refusal %v", err)
			}
			for _, part := range c.want {
				if !strings.Contains(err.Error(), part) {
					t.Errorf("there is no %q in %v", part, err)
				}
			}
		})
	}
}

func TestInvariantsAreNoPartOfTheDataDocument(t *testing.T) {
	with, err := revisionOf(t, nil, files{"i.yaml": noSoftware}).Model.Data()
	must(t, err)
	without, err := revisionOf(t, nil, nil).Model.Data()
	must(t, err)
	sameText(t, "the data", string(with), string(without))
}

func TestOnlyARevocationPassesAFailingInvariant(t *testing.T) {
	const deputy = `package site
allow contains {"rule": "deputy", "action": "view", "what": {"class": ["software"]}} if data.access.users.anna.disabled`
	broken := files{"i.yaml": noSoftware, "r.yaml": grant("all")}
	for name, c := range map[string]struct {
		before, edit files
		passes       bool
	}{
		"no change":                       {broken, nil, true},
		"a disabling":                     {broken, files{"staff.yaml": disable("anna")}, true},
		"a disabling that breaks it":      {files{"i.yaml": noSoftware, "s.rego": deputy}, files{"staff.yaml": disable("anna")}, true},
		"one with the marks of an import": {files{"i.yaml": noSoftware, "s.rego": deputy}, files{"staff.yaml": strings.Replace(disable("anna"), "true", "true, attributes: {imported: {a: b}}", 1)}, true},
		"one with another attribute":      {files{"i.yaml": noSoftware, "s.rego": deputy}, files{"staff.yaml": strings.Replace(disable("anna"), "true", "true, attributes: {a: b}", 1)}, false},
		"one after a refused invariant":   {files{"r.yaml": grant("all")}, files{"i.yaml": noSoftware, "staff.yaml": disable("anna")}, true},
		"a new invariant":                 {files{"r.yaml": grant("all")}, files{"i.yaml": noSoftware}, false},
		"a changed invariant":             {broken, files{"i.yaml": strings.Replace(noSoftware, "view", "card", 1)}, false},
		"a disabling with a grant":        {files{"i.yaml": noSoftware}, files{"r.yaml": grant("all"), "staff.yaml": disable("anna")}, false},
		"a disabling with site policy":    {files{"i.yaml": noSoftware}, files{"s.rego": deputy, "staff.yaml": disable("anna")}, false},
		"a disabling with an enabling":    {files{"i.yaml": noSoftware, "r.yaml": grant("all"), "staff.yaml": disable("guest")}, files{"staff.yaml": disable("anna")}, false},
		"an edit of someone who is left":  {broken, files{"staff.yaml": strings.Replace(hosts, "role: admin", "role: user", 1)}, false},
	} {
		t.Run(name, func(t *testing.T) {
			content := maps.Clone(c.before)
			maps.Copy(content, c.edit)
			before := revisionOf(t, nil, c.before)
			after := revisionOf(t, before, content)
			if _, err := after.AdmitOver(t.Context(), before, wednesday); (err == nil) != c.passes {
				t.Errorf("got the refusal %v", err)
			}
			if failures(t, after, before, wednesday) == "" {
				t.Error("the invariant passes for proven")
			}
		})
	}
}

func TestTheDayNeverRefusesRulesThatWereInForce(t *testing.T) {
	content := files{
		"i.yaml": "invariants: [{id: i, who: {user: anna}, what: everything, always: view}]",
		"r.yaml": "rules: [{id: r, who: everyone, what: everything, allow: view, from: 2026-06-10}]",
	}
	inForce, yesterday := revisionOf(t, nil, content), wednesday.AddDate(0, 0, -1)
	for _, now := range []time.Time{wednesday, wednesday.AddDate(50, 0, 0)} {
		sameText(t, "the failures", failures(t, revisionOf(t, nil, content), nil, now)+failures(t, inForce, nil, now), "")
	}
	if got := failures(t, inForce, nil, yesterday); !strings.Contains(got, "on 2026-06-09") {
		t.Errorf("a proof was taken for an earlier day too: %q", got)
	}
	_, err := revisionOf(t, nil, content).AdmitOver(t.Context(), inForce, yesterday) // a server whose clock is behind
	must(t, err)
}

// Every state follows every other, whether or not that one held.
func TestAProofAfterAnEditIsTheWholeProof(t *testing.T) {
	const invariants = `invariants:
  - {id: never, who: {group: guests}, what: {product: meter, type: СБ}, never: view}
  - {id: always, who: {group: plant}, what: {product: psu, status: active}, always: view}
`
	const (
		base  = "{id: base, who: {group: plant}, what: {product: meter}, allow: view}"
		wide  = base + ", {id: wide, who: everyone, what: {product: psu}, allow: copy}"
		fence = wide + ", {id: fence, who: {group: guests}, what: {type: СБ}, deny: view}"
	)
	state := func(rules string, more ...string) files {
		content := files{"i.yaml": invariants, "r.yaml": "rules: [" + rules + "]"}
		for i := 0; i < len(more); i += 2 {
			content[more[i]] = more[i+1]
		}
		return content
	}
	states := []files{
		state(base), state(wide), state(fence), state(""),
		state(strings.Replace(fence, "deny: view", "deny: copy", 1)),
		state(strings.Replace(fence, "deny: view", "deny: view, until: 2030-01-01", 1)),
		state(strings.Replace(fence, "deny: view", "deny: view, except: {user: visitor}", 1)),
		state(strings.Replace(base, "view", "card", 1)),
		state(base + ", {id: d, who: everyone, what: {document: X-1}, deny: card}"),
		state(base + ", {id: d, who: everyone, what: {status: draft}, deny: card}"),
		state(base + ", {id: g, who: {user: guest}, what: {type: unknown}, allow: view}"),
		state(base+", {id: g, who: {user: guest}, what: {type: unknown}, allow: view}", "i.yaml", strings.Replace(invariants, "СБ", "unknown", 1)),
		state(base+", {id: g, who: {user: guest}, what: {type: unknown}, allow: view}, {id: d, who: {user: guest}, what: {type: Э3}, deny: view}", "i.yaml", strings.Replace(invariants, "СБ", "unknown", 1)),
		state(base, "staff.yaml", strings.Replace(hosts, "groups: guests}", "groups: [guests, plant]}", 1)),
		state(base, "staff.yaml", strings.Replace(hosts, "{id: guests}", "{id: guests, parent: plant}", 1)),
		state(base, "staff.yaml", strings.Replace(hosts, ", parts: psu", "", 1)),
		state(base, "i.yaml", strings.Replace(invariants, "always: view", "always: copy", 1)),
	}
	var whole []*bundles.Revision
	var want []string
	for i, content := range states {
		whole = append(whole, revisionOf(t, nil, content))
		want = append(want, failures(t, whole[i], nil, wednesday))
	}
	for i, earlier := range whole {
		for j := range states {
			edited := &bundles.Revision{Model: whole[j].Model, Policy: whole[j].Policy} // which has no proofs of its own
			if diff := cmp.Diff(want[j], failures(t, edited, earlier, wednesday)); diff != "" {
				t.Errorf("state %d after %d:\n%s", j, i, diff)
			}
		}
	}
}
