package access

import (
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	_ "time/tzdata" // so that `timezone` means the same on a machine with no zone files

	"dopusk/classify"
	"dopusk/internal/cells"
	"dopusk/internal/message"
)

// join gathers the documents' lists into a model that is not checked yet.
func (p *parser) join() *Model {
	m := &Model{
		Location:   time.UTC,
		Positions:  byID(p, func(d *yamlDocument) []*Position { return d.Positions }, func(x *Position) string { return x.ID }),
		Groups:     byID(p, func(d *yamlDocument) []*Group { return d.Groups }, func(x *Group) string { return x.ID }),
		Users:      byID(p, func(d *yamlDocument) []*User { return d.Users }, func(x *User) string { return x.ID }),
		Products:   byID(p, func(d *yamlDocument) []*Product { return d.Products }, func(x *Product) string { return x.ID }),
		Rules:      byID(p, rulesOf, func(x *Rule) string { return x.ID }),
		Tests:      all(p, func(d *yamlDocument) []*Test { return d.Tests }),
		Invariants: all(p, func(d *yamlDocument) []*Invariant { return d.Invariants }),
	}
	var labels, timezone, requests Place
	for _, d := range p.documents {
		if p.once("labels", &d.Labels, &labels) {
			m.labelNames, p.hasLabels = map[string]string{}, true
			for _, l := range d.Labels {
				m.Labels, m.labelNames[l.ID] = append(m.Labels, l.ID), l.Name
			}
		}
		if p.once("requests", &d.Requests, &requests) && d.Requests != nil {
			m.Requests = *d.Requests
		}
		if p.once("timezone", &d.Timezone, &timezone) {
			location, err := time.LoadLocation(d.Timezone)
			if err != nil || location == time.Local {
				p.report(timezone, "rules.UnknownTimezone", d.Timezone)
			}
			m.Location = location
		}
	}
	m.Classifier = p.classifier()
	return m
}

func rulesOf(d *yamlDocument) []*Rule       { return d.Rules }
func typesOf(d *yamlDocument) []*siteType   { return d.Types }
func sectionsOf(d *yamlDocument) []*section { return d.Sections }

func (p *parser) classifier() *classify.Classifier {
	var (
		types    []classify.Type
		classes  []classify.Class
		sections []classify.Section
	)
	for _, t := range all(p, typesOf) {
		types = append(types, t.asType())
	}
	for _, c := range all(p, func(d *yamlDocument) []*class { return d.Classes }) {
		classes = append(classes, classify.Class{ID: c.ID, Name: c.Name})
	}
	for _, s := range all(p, sectionsOf) {
		sections = append(sections, classify.Section{ID: s.ID, Name: s.Name, Prefixes: s.Prefixes})
	}
	return classify.New(types, classes, sections)
}

func (t *siteType) asType() classify.Type {
	return classify.Type{ID: t.ID, Code: t.Code, Name: t.Name, Class: t.Class}
}

// all joins one list of every document, less the items that could not be read.
func all[T any](p *parser, list func(*yamlDocument) []*T) []*T {
	var items []*T
	for _, d := range p.documents {
		items = append(items, list(d)...)
	}
	return slices.DeleteFunc(items, func(item *T) bool { return item == nil })
}

func byID[T any](p *parser, list func(*yamlDocument) []*T, id func(*T) string) map[string]*T {
	listed := all(p, list)
	items := make(map[string]*T, len(listed))
	for _, item := range listed {
		if id(item) != "" && items[id(item)] == nil {
			items[id(item)] = item
		}
	}
	return items
}

// once reports whether value is the first one given for a key that the folder may have only once.
func (p *parser) once(key string, value any, first *Place) bool {
	at, given := p.places[value]
	switch {
	case !given:
		return false
	case *first != Place{}:
		p.report(at, "rules.RepeatedKey", key, *first)
		return false
	}
	*first = at
	return true
}

func (p *parser) checkRepeats() {
	first := make(map[ID]*string, len(p.defs))
	for _, def := range p.defs {
		id := ID{def.kind, *def.id}
		if earlier, repeated := first[id]; repeated {
			p.report(p.places[def.id], "rules.RepeatedID", message.Word(id.Kind), id.ID, p.places[earlier])
		} else {
			first[id] = def.id
		}
	}
}

// maxHints bounds the search for close ids, which compares a typed one with all of its kind.
const maxHints = 200

// spellTypes puts a type's id wherever it is named otherwise.
func (p *parser) spellTypes(m *Model) {
	for _, ref := range p.refs {
		if ref.kind == "type" {
			if id, ok := m.Classifier.TypeID(*ref.id); ok {
				*ref.id = id
			}
		}
	}
}

// resolve checks that each reference names something.
func (p *parser) resolve(m *Model) {
	for _, ref := range p.refs {
		if m.Defines(ID{ref.kind, *ref.id}) || p.mayBeUnread(*ref.id) || ref.kind == "label" && !p.hasLabels {
			continue
		}
		var suggestion *message.Message
		if len(p.problems) < maxHints {
			suggestion = message.DidYouMean(*ref.id, m.Names(ref.kind))
		}
		p.report(p.places[ref.id], "rules.UnknownID", message.Word(ref.kind), *ref.id, suggestion)
	}
}

// mayBeUnread keeps one syntax error in the staff's file from drawing an error at every rule.
func (p *parser) mayBeUnread(id string) bool {
	return slices.ContainsFunc(p.unread, func(text string) bool { return strings.Contains(text, id) })
}

// complete fills in the defaults and the look-ups of a model that has passed its checks.
// It writes to no entry that is complete, which an earlier model may share.
func (m *Model) complete() {
	for _, user := range m.Users {
		fill(&user.Role, "user")
		fill(&user.Clearance, m.Labels[0])
	}
	for _, test := range m.Tests {
		fill(&test.Document.Label, m.Labels[0])
	}
	fill(&m.Requests.Products, "all")
	m.productsByItem, m.wholes, m.staffCache = lists{}, lists{}, new(atomic.Pointer[cells.Staff])
	for _, id := range slices.Sorted(maps.Keys(m.Products)) {
		m.productsByItem.add(id, m.Products[id].Items...)
		m.wholes.add(id, m.Products[id].Parts...)
	}
}

func fill(value *string, otherwise string) {
	if *value == "" {
		*value = otherwise
	}
}
