package proof

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dopusk/data/access"
	"dopusk/policies"
)

const plant = `
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users: [{id: ann, position: engineer, groups: plant}]
products: [{id: nn, parts: psu}, {id: psu}, {id: stand}]
`

var today = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)

func sideOf(t *testing.T, yaml, rego string) Side {
	t.Helper()
	model, err := access.Parse([]access.File{{Name: "a.yaml", Data: []byte(yaml)}})
	if err != nil {
		t.Fatal(err)
	}
	var site []access.File
	if rego != "" {
		site = append(site, access.File{Name: "site.rego", Data: []byte("package site\n" + rego)})
	}
	policy, err := policies.Compile(t.Context(), model, site...)
	if err != nil {
		t.Fatal(err)
	}
	return Side{model, policy}
}

func rules(rules ...string) string {
	text := plant + "rules:\n"
	for i, rule := range rules {
		text += fmt.Sprintf("  - {id: r%d, who: everyone, %s}\n", i, rule)
	}
	return text
}

func (o Outcome) String() string {
	w := o.Witness
	if w == nil {
		return fmt.Sprint(o.NotProven != nil)
	}
	d := w.Document
	return strings.Join(strings.Fields(fmt.Sprintln(d.Designation, d.Products, d.Type, d.Section, d.Class, d.Label, w.On, w.Grants, w.Denials, w.Assumes)), " ")
}

func TestCompare(t *testing.T) {
	const (
		nn, all = "what: {product: nn}, allow: card", "what: everything, allow: card"
		offSite = `deny contains {"rule": "off", "action": "card", "what": {"product": "stand"}} if not inside
inside if net.cidr_contains("10.0.0.0/8", input.context.ip)`
		computed = `allow contains {"rule": "any", "action": "card", "what": {"product": input.context.product}}`
		fresh    = "АБВГ.000000.001 "
	)
	for name, c := range map[string]struct{ old, oldSite, new, newSite, want string }{
		"a rule that adds nothing": {old: rules(nn), new: rules(nn, "what: {product: psu}, allow: card")},
		"a card in two products": {
			old: rules(nn), new: rules(nn, "what: {product: stand}, deny: card"),
			want: "false; " + fresh + "[nn stand] СБ other design open 2026-06-01 [r0] [r1] []",
		},
		"a denial that ends": {
			old: rules(all, "what: {class: software}, deny: card"), new: rules(all, "what: {class: software}, deny: card, until: 2030-01-31"),
			want: fresh + "[] espd:05 other software open 2030-02-01 [r0] [r1] []; false",
		},
		"a grant that has ended": {old: rules(nn), new: rules(nn, all+", until: 2026-05-31")},
		"a new item": {
			old: rules(nn), new: strings.Replace(rules(nn), "{id: psu}", "{id: psu, items: RU.АБВГ.00007}", 1),
			want: "RU.АБВГ.00007-01 [] СБ other design open 2026-06-01 [r0] [] []; false",
		},
		"a new type takes cards out of a denial": {
			old: rules(all, "what: {type: Д}, deny: card"), new: rules(all, "what: {type: Д}, deny: card") + "types: [{id: Д11, code: Д11, class: design}]",
			want: fresh + "Д11 [] other design open 2026-06-01 [r0] [r1] []; false",
		},
		"the same condition on both sides": {old: rules(all), oldSite: offSite, new: rules(all, nn), newSite: "unused := 1\n" + offSite},
		"a denial gets a condition": {
			old: rules(all, "what: {product: stand}, deny: card"), new: rules(all), newSite: offSite,
			want: fresh + "[stand] СБ other design open 2026-06-01 [r0] [r1] [off]; false",
		},
		"computed cells":          {old: rules(nn), new: rules(nn), newSite: computed, want: "true; false"},
		"the same computed cells": {old: rules(nn), oldSite: computed, new: rules(nn, "what: {product: psu}, allow: card"), newSite: computed},
	} {
		t.Run(name, func(t *testing.T) {
			changes, err := Compare(t.Context(), sideOf(t, c.old, c.oldSite), sideOf(t, c.new, c.newSite), today, nil)
			got := ""
			if len(changes) > 0 {
				got = changes[0].Gains.String() + "; " + changes[0].Loses.String()
			}
			if diff := cmp.Diff(c.want, got); diff != "" || err != nil || len(changes) > 1 && c.newSite != computed {
				t.Errorf("%s %d changes, %v", diff, len(changes), err)
			}
		})
	}
}

func TestCheck(t *testing.T) {
	const atNight = `deny contains {"rule": "night", "action": "view", "what": {"product": "stand"}} if input.time.hour > 20`
	side := sideOf(t, rules("what: everything, allow: view", "what: {class: software}, deny: view"), atNight)
	for _, c := range []struct {
		claim Claim
		holds bool
	}{
		{Claim{What: access.What{Class: []string{"software"}}, Action: access.View}, true},
		{Claim{What: access.What{Class: []string{"software"}}, Action: access.Card}, false},
		{Claim{What: access.What{Product: []string{"stand"}}, Action: access.View}, false},
		{Claim{What: access.What{Label: []string{"secret"}}, Action: access.Card}, true},
		{Claim{What: access.What{Label: []string{"open"}}, Action: access.Card, Always: true}, true},
		{Claim{What: access.What{Label: []string{"open"}, Class: []string{"design"}}, Action: access.View, Always: true}, false},
	} {
		c.claim.Users = []string{"ann"}
		breaches, err := Check(t.Context(), side, []Claim{c.claim}, today, nil)
		if err != nil || (breaches[0] == nil) != c.holds {
			t.Errorf("%+v: %v, %v", c.claim, breaches, err)
		}
	}
}
