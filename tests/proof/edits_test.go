package proof

import (
	"slices"

	"dopusk/tests/internal/reference"
)

// edits may leave ids undefined, for [mend] to take out.
var edits = []struct {
	name string
	do   func(dice, *reference.Enterprise)
}{
	{"a rule is added", func(d dice, e *reference.Enterprise) { e.Rules = append(e.Rules, d.rule()) }},
	{"a rule is removed", func(d dice, e *reference.Enterprise) {
		if len(e.Rules) > 0 {
			i := d.IntN(len(e.Rules))
			e.Rules = slices.Delete(e.Rules, i, i+1)
		}
	}},
	{"a rule's cards", ofRule(func(d dice, r *reference.Rule) { r.What = d.what() })},
	{"a rule's products", ofRule(func(d dice, r *reference.Rule) { r.What.Product = d.cell(80, products...) })},
	{"a rule's statuses", ofRule(func(d dice, r *reference.Rule) { r.What.Status = d.cell(80, reference.Statuses...) })},
	{"a rule's documents", ofRule(func(d dice, r *reference.Rule) {
		r.What.Document = d.cell(80, named[0].Designation, named[1].Designation)
	})},
	{"a rule's people", ofRule(func(d dice, r *reference.Rule) { r.Who, r.IncludeHeads = d.who(), false })},
	{"a rule's days", ofRule(func(d dice, r *reference.Rule) { r.From, r.Until = d.maybe(50, dates...), d.maybe(50, dates...) })},
	{"a rule is split by day", func(_ dice, e *reference.Enterprise) {
		if i := slices.IndexFunc(e.Rules, func(r reference.Rule) bool { return r.From+r.Until == "" }); i >= 0 {
			later := e.Rules[i]
			later.ID, later.From, e.Rules[i].Until = later.ID+"-later", "2026-06-02", "2026-06-01"
			e.Rules = append(e.Rules, later)
		}
	}},
	{"the labels' order", func(d dice, e *reference.Enterprise) {
		d.Shuffle(len(e.Labels), func(i, j int) { e.Labels[i], e.Labels[j] = e.Labels[j], e.Labels[i] })
	}},
	{"a label comes or goes", func(d dice, e *reference.Enterprise) {
		label := d.one(labels...)
		if i := slices.Index(e.Labels, label); i < 0 {
			e.Labels = slices.Insert(e.Labels, d.IntN(len(e.Labels)+1), label)
		} else if len(e.Labels) > 1 {
			e.Labels = slices.Delete(e.Labels, i, i+1)
		}
	}},
	{"parts", func(d dice, e *reference.Enterprise) {
		i := d.IntN(len(products) - 1)
		e.Products[i].Parts = d.cell(80, products[i+1:]...)
	}},
	{"items", func(d dice, e *reference.Enterprise) {
		e.Products[d.IntN(len(products))].Items = d.cell(85, owned[0].Base, owned[1].Base, owned[2].Base, owned[3].Base)
	}},
	{"types", func(d dice, e *reference.Enterprise) {
		e.Types = nil
		if d.chance(60) {
			e.Types = append(e.Types, reference.Type{ID: "Д11", Code: d.one("Д11", "ЯЯ"), Class: d.one("design", "software", "repair")})
		}
		if d.chance(30) {
			e.Types = append(e.Types, reference.Type{ID: "Д", Code: "Д", Class: d.one("software", "repair")})
		}
	}},
	{"sections", func(d dice, e *reference.Enterprise) {
		if e.Sections = nil; d.chance(75) {
			e.Sections = []reference.Section{{ID: "power", Prefixes: d.cell(100, "43", "4362", "71")}}
		}
	}},
	{"a group's parent", func(d dice, e *reference.Enterprise) {
		i := 1 + d.IntN(len(groups)-1)
		e.Groups[i].Parent = d.maybe(60, groups[:i]...)
	}},
	{"a head", func(d dice, e *reference.Enterprise) { e.Groups[d.IntN(len(groups))].Head = d.maybe(80, logins...) }},
	{"a user", func(d dice, e *reference.Enterprise) {
		i := d.IntN(len(e.Users))
		e.Users[i] = d.user(e.Users[i].Login)
	}},
	{"a user comes or goes", func(d dice, e *reference.Enterprise) {
		if last := len(logins) - 1; len(e.Users) > last {
			e.Users = e.Users[:last]
		} else {
			e.Users = append(e.Users, d.user(logins[last]))
		}
	}},
}

func ofRule(edit func(dice, *reference.Rule)) func(dice, *reference.Enterprise) {
	return func(d dice, e *reference.Enterprise) {
		if len(e.Rules) > 0 {
			edit(d, &e.Rules[d.IntN(len(e.Rules))])
		}
	}
}

// defines is true of every id that no edit removes, and of the empty one.
func defines(e *reference.Enterprise, id string) bool {
	switch {
	case slices.Contains(labels, id):
		return slices.Contains(e.Labels, id)
	case slices.Contains(logins, id):
		return slices.ContainsFunc(e.Users, func(u reference.User) bool { return u.Login == id })
	case id == "Д11":
		return slices.ContainsFunc(e.Types, func(t reference.Type) bool { return t.ID == id })
	}
	return id != "power" || e.Sections != nil
}

func keepDefined(e *reference.Enterprise, cells ...*[]string) {
	for _, cell := range cells {
		if *cell = slices.DeleteFunc(slices.Clone(*cell), func(id string) bool { return !defines(e, id) }); len(*cell) == 0 {
			*cell = nil
		}
	}
}

// mend makes the enterprise valid.
func mend(e *reference.Enterprise) {
	for i := range e.Rules {
		r := &e.Rules[i]
		keepDefined(e, &r.What.Label, &r.What.Type, &r.What.Section, &r.Who.User, &r.Except.User)
		if r.Until != "" && r.From > r.Until {
			r.From, r.Until = r.Until, r.From
		}
	}
	for i, u := range e.Users {
		if !defines(e, u.Clearance) {
			e.Users[i].Clearance = ""
		}
	}
	for i, g := range e.Groups {
		if !defines(e, g.Head) {
			e.Groups[i].Head = ""
		}
	}
}

// edited makes the nth kind of edit, and sometimes another too.
func (d dice) edited(e *reference.Enterprise, n int) (names []string) {
	for _, i := range []int{n % len(edits), d.IntN(len(edits))}[:1+d.IntN(4)/3] {
		edits[i].do(d, e)
		names = append(names, edits[i].name)
	}
	mend(e)
	return names
}
