package reference

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func same(t *testing.T, want, got []string) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestActions(t *testing.T) {
	deny := func(action string) Rule { return Rule{ID: "no", Deny: action} }
	for _, c := range []struct {
		name, login, document string
		rules                 []Rule
		want                  ids
	}{
		{"nothing without a grant", "petrov", manual, nil, nil},
		{"a grant gives the rungs below", "petrov", manual, []Rule{{Allow: "view"}}, ids{"card", "view"}},
		{"a denial takes the rungs above", "petrov", manual, []Rule{openToAll, deny("view")}, ids{"card"}},
		{"order does not matter", "petrov", manual, []Rule{deny("view"), openToAll}, ids{"card"}},
		{"login in any case", "PETROV", manual, []Rule{openToAll}, Ladder},
		{"at the clearance", "petrov", program, []Rule{openToAll}, Ladder},
		{"above the clearance", "petrov", foreign, []Rule{openToAll}, nil},
		{"the default clearance is the lowest", "chief", program, []Rule{openToAll}, nil},
		{"unknown user", "nobody", manual, []Rule{openToAll}, nil},
		{"missing card", "petrov", "DWG-0", []Rule{openToAll}, nil},
		{"an archivist needs no grant", "keeper", manual, nil, ids{"card", "view", "copy", "register", "edit"}},
		{"an archivist edits only with copy", "keeper", manual, []Rule{deny("copy")}, ids{"card", "view", "register"}},
		{"an archivist above the clearance", "keeper", foreign, nil, ids{"register"}},
		{"an archivist and a missing card", "keeper", "DWG-0", nil, ids{"register"}},
		{"nothing binds an admin", "root", foreign, []Rule{deny("card")}, Actions},
		{"an admin and a missing card", "root", "DWG-0", nil, ids{"register"}},
		{"a disabled admin", "gone", manual, []Rule{openToAll}, nil},
		{"first and last day", "petrov", manual, []Rule{{Allow: "card", From: today, Until: today}}, ids{"card"}},
		{"ended yesterday", "petrov", manual, []Rule{{Allow: "card", Until: "2026-06-14"}}, nil},
		{"starts tomorrow", "petrov", manual, []Rule{{Allow: "card", From: "2026-06-16"}}, nil},
		{"an ended denial", "petrov", manual, []Rule{openToAll, {Deny: "card", Until: "2026-06-14"}}, Ladder},
	} {
		t.Run(c.name, func(t *testing.T) {
			ev := evaluator(c.rules...)
			var got ids
			for _, action := range slices.Concat(Actions, ids{"print"}) {
				if ev.Allowed(c.login, action, c.document, today) {
					got = append(got, action)
				}
			}
			same(t, c.want, got)
		})
	}
}

func TestWho(t *testing.T) {
	design, engineer := ids{"design"}, ids{"engineer"}
	for name, c := range map[string]struct {
		rule Rule
		want ids
	}{
		"everyone":         {Rule{}, ids{"director", "chief", "foreman", "petrov", "sidorov"}},
		"users":            {Rule{Who: Who{User: ids{"pETROV", "chief"}}}, ids{"chief", "petrov"}},
		"position":         {Rule{Who: Who{Position: engineer}}, ids{"petrov", "sidorov"}},
		"groups below":     {Rule{Who: Who{Group: design}}, ids{"chief", "petrov"}},
		"a second group":   {Rule{Who: Who{Group: ids{"plant"}}}, ids{"chief", "petrov", "sidorov"}},
		"all cells":        {Rule{Who: Who{Group: design, Position: engineer}}, ids{"petrov"}},
		"all except cells": {Rule{Except: Who{Group: design, Position: engineer}}, ids{"director", "chief", "foreman", "sidorov"}},
		"heads above and not below": {
			Rule{Who: Who{Group: design, Position: engineer, User: ids{"petrov"}}, IncludeHeads: true},
			ids{"director", "chief", "petrov"},
		},
		"except beats heads": {
			Rule{Who: Who{Group: design}, IncludeHeads: true, Except: Who{Group: ids{"office"}}},
			ids{"chief", "petrov"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.rule.Allow = ActionCard
			ev := evaluator(c.rule)
			var got ids
			for _, login := range (ids{"director", "chief", "foreman", "petrov", "sidorov"}) {
				if ev.Allowed(login, ActionCard, manual, today) {
					got = append(got, login)
				}
			}
			same(t, c.want, got)
		})
	}
}

func TestWhat(t *testing.T) {
	all := ids{foreign, program, assembly, manual, misspelt, board}
	for name, c := range map[string]struct {
		what            What
		granted, denied ids
	}{
		"everything":         {What{}, all, all},
		"documents":          {What{Document: ids{manual, "DWG-0"}}, ids{manual}, ids{manual}},
		"items and parts":    {What{Product: ids{"psu"}}, ids{assembly, board}, ids{assembly, board}},
		"parts at any depth": {What{Product: ids{"nn"}}, all[1:], all[1:]},
		"section":            {What{Section: ids{"parts", "programs"}}, ids{program, board}, ids{program, board}},
		"one label alone":    {What{Label: ids{"internal"}}, ids{program}, ids{program}},
		"type":               {What{Type: ids{"СБ"}}, ids{assembly}, ids{foreign, assembly, misspelt}},
		"class":              {What{Class: ids{"software"}}, ids{program}, ids{foreign, program, misspelt}},
		"all cells":          {What{Product: ids{"nn"}, Type: ids{"РЭ"}}, ids{manual}, ids{manual, misspelt}},
	} {
		t.Run(name, func(t *testing.T) {
			ev := evaluator(Rule{What: c.what, Allow: ActionCard})
			same(t, c.granted, ev.Listing("sidorov", ActionCard, Filter{}, today))

			ev = evaluator(openToAll, Rule{What: c.what, Deny: ActionCard})
			same(t, c.denied, slices.DeleteFunc(slices.Clone(all), func(designation string) bool {
				return ev.Allowed("sidorov", ActionCard, designation, today)
			}))
		})
	}
}

func TestCoveringAndApplying(t *testing.T) {
	ev := evaluator(
		Rule{ID: "weak", Allow: "card"},
		Rule{ID: "nn", What: What{Product: ids{"nn"}}, Allow: "view"},
		openToAll,
		Rule{ID: "no-view", Deny: "view"},
		Rule{ID: "no-copy", Deny: "copy"},
		Rule{ID: "other-card", What: What{Document: ids{board}}, Deny: "card"},
		Rule{ID: "other-user", Who: Who{User: ids{"chief"}}, Allow: "copy"},
		Rule{ID: "ended", Until: "2020-01-01", Allow: "copy"},
	)
	grants, denials := ev.Covering("petrov", ActionView, manual, today)
	same(t, ids{"all", "nn"}, grants)
	same(t, ids{"no-view"}, denials)
	grants, denials = ev.Covering("petrov", ActionEdit, manual, today)
	same(t, nil, slices.Concat(grants, denials))
	same(t, ids{"all", "nn", "no-copy", "no-view", "other-card", "weak"}, ev.Applying("petrov", today))
	same(t, nil, ev.Applying("gone", today))
}
