package bundles_test

import (
	"testing"
)

const works = `labels: [open, secret]
timezone: Europe/Moscow
positions: [{id: engineer}, {id: clerk}]
groups: [{id: plant, head: boss}, {id: design, parent: plant}, {id: lab, parent: design}, {id: empty}]
users:
  - {id: boss, position: clerk, groups: plant}
  - {id: ann, position: engineer, groups: design}
  - {id: bob, position: clerk, groups: lab}
products: [{id: meter, parts: psu}, {id: psu, parts: coil}, {id: coil, items: АБВГ.436234.001}, {id: other}]
`

func warningsOf(t *testing.T, rules string) string {
	t.Helper()
	report := check(t, files{"works.yaml": works, "r.yaml": "rules:\n" + rules})
	if !report.OK {
		t.Fatal(report.Messages())
	}
	return report.Messages()
}

// In Moscow it is already the 11th.
func TestExpiryGoesByTheSitesDay(t *testing.T) {
	sameText(t, "warnings", warningsOf(t, `- {id: a, who: everyone, what: everything, allow: view, until: 2026-06-10}
- {id: b, who: everyone, what: everything, allow: view, until: 2026-06-11}`),
		"r.yaml:2:3: warning: rule a has expired: its last day was 2026-06-10")
}

func TestRepeatedRules(t *testing.T) {
	const first = "- {id: a, who: {group: [lab, design]}, what: {type: [СБ, ВП]}, allow: view}\n"
	sameText(t, "warnings", warningsOf(t, first+"- {id: b, who: {group: [design, lab, lab]}, what: {type: [ВП, CБ]}, allow: view, reason: again}"),
		"r.yaml:3:3: warning: rule b repeats a (r.yaml:2)")
	for _, difference := range []string{
		"allow: copy", "deny: view", "allow: view, from: 2026-01-01", "allow: view, until: 2030-01-01",
		"allow: view, include_heads: true", "allow: view, except: {user: bob}",
	} {
		sameText(t, difference, warningsOf(t, first+"- {id: b, who: {group: [lab, design]}, what: {type: [СБ, ВП]}, "+difference+"}"), "")
	}
}

func TestShadowedGrants(t *testing.T) {
	const everyone, everything = "who: everyone, ", "what: everything"
	for name, c := range map[string]struct {
		grant, denial string
		shadowed      bool
	}{
		"the same cells":           {"who: {group: lab}, what: {type: СБ}", "who: {group: lab}, what: {type: СБ}", true},
		"a group below":            {"who: {group: lab}, " + everything, "who: {group: design}, " + everything, true},
		"a group above":            {"who: {group: design}, " + everything, "who: {group: lab}, " + everything, false},
		"a head escapes":           {"who: {group: lab}, include_heads: true, " + everything, "who: {group: design}, " + everything, false},
		"the head is denied too":   {"who: {group: lab}, include_heads: true, " + everything, "who: {position: clerk}, " + everything, true},
		"one is excepted":          {"who: {group: design}, " + everything, everyone + "except: {user: bob}, " + everything, false},
		"one is excepted by both":  {"who: {group: design}, except: {group: lab}, " + everything, everyone + "except: {user: bob}, " + everything, true},
		"nobody is granted":        {"who: {group: empty}, " + everything, "who: {user: ann}, " + everything, false},
		"a part of a part":         {everyone + "what: {product: coil, type: СБ}", everyone + "what: {product: meter}", true},
		"the whole":                {everyone + "what: {product: meter}", everyone + "what: {product: psu}", false},
		"one product more":         {everyone + "what: {product: [psu, other]}", everyone + "what: {product: meter}", false},
		"a narrower denial":        {everyone + "what: {product: psu}", everyone + "what: {product: psu, label: secret}", false},
		"every label":              {everyone + everything, everyone + "what: {label: [secret, open]}", true},
		"every status":             {everyone + everything, everyone + "what: {status: [draft, active, annulled]}", true},
		"only some statuses":       {everyone + everything, everyone + "what: {status: [draft, annulled]}", false},
		"a denied status":          {everyone + "what: {type: СБ, status: draft}", everyone + "what: {status: [draft, annulled]}", true},
		"a status of every label":  {everyone + "what: {status: draft}", everyone + "what: {label: [secret, open], status: draft}", true},
		"one label twice":          {everyone + everything, everyone + "what: {label: [open, open]}", false},
		"the unknown type":         {everyone + "what: {type: unknown}", everyone + "what: {type: СБ}", true},
		"a class may be corrected": {everyone + "what: {type: СБ}", everyone + "what: {class: design}", false},
		"an item's document":       {everyone + "what: {document: АБВГ.436234.001 СБ}", everyone + "what: {product: meter}", true},
		"another document too":     {everyone + "what: {document: [АБВГ.436234.001 СБ, X]}", everyone + "what: {product: meter}", false},
		"the denial ends first":    {everyone + everything, everyone + everything + ", until: 2030-01-01", false},
		"both end on one day":      {everyone + everything + ", until: 2030-01-01", everyone + everything + ", until: 2030-01-01", true},
		"the denial starts later":  {everyone + everything, everyone + everything + ", from: 2026-06-12", false},
		"the denial has started":   {everyone + everything, everyone + everything + ", from: 2026-06-11", true},
		"both start on one day":    {everyone + everything + ", from: 2030-01-01", everyone + everything + ", from: 2030-01-01", true},
	} {
		want := ""
		if c.shadowed {
			want = "r.yaml:2:3: warning: rule g gives nothing: all that it grants is denied by d (r.yaml:3)"
		}
		rules := "- {id: g, allow: view, " + c.grant + "}\n- {id: d, " + c.denial
		sameText(t, name, warningsOf(t, rules+", deny: card}"), want)
		sameText(t, name+", but the card is left", warningsOf(t, rules+", deny: view}"), "")
	}
}

func TestSitePolicyWithNoRows(t *testing.T) {
	sameText(t, "warnings", check(t, files{"staff.yaml": staff, "site.rego": "package site\ndenied contains 1"}).Messages(),
		"site.rego:1:1: warning: site policy defines neither allow nor deny in `package site`, so it has no effect")
}
