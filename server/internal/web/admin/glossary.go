package admin

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/internal/web/frame"
)

// With more ids of a kind than maxOptions, one is typed and not picked from a list. The built-in types must fit.
const maxOptions, maxSuggestions = 600, 20

var roleNames = map[string]message.Key{"user": "admin.User", "archivist": "admin.Archivist", "auditor": "admin.Auditor", "admin": "admin.Administrator"}

var writingNames = map[string]message.Key{"register": "admin.Register", "edit": "admin.Edit", "relabel": "page.ChangeLabel", "delete": "admin.Delete"}

// A term is an id with its name.
type term struct{ ID, Name string }

// A glossary names the ids of one revision in one language.
type glossary struct {
	frame frame.Frame
	model *access.Model
}

func (g glossary) term(kind, id string) term {
	switch kind {
	case "":
		return term{id, id}
	case "event":
		return term{id, eventName(g.frame, id)}
	case "role":
		return term{id, cmp.Or(g.frame.T(roleNames[id]), id)}
	case "action", "any action":
		return term{id, cmp.Or(g.frame.Action(access.Action(id)), g.frame.T(writingNames[id]), id)}
	case "user":
		return term{id, nameIn(g.frame, g.model, kind, access.Login(id))}
	case "type":
		return term{id, strings.TrimSpace(g.model.Classifier.Types[id].Code + " " + g.frame.Term(kind, id))}
	}
	return term{id, nameIn(g.frame, g.model, kind, id)}
}

func (g glossary) terms(kind string, ids []string) (terms []term) {
	for _, id := range ids {
		terms = append(terms, g.term(kind, id))
	}
	return terms
}

// all is in no order, unless the kind has one of its own.
func (g glossary) all(kind string) (terms []term, ordered bool) {
	switch kind {
	case "event":
		return g.terms(kind, slices.Collect(maps.Keys(eventNames))), false
	case "role":
		return g.terms(kind, []string{"user", "archivist", "auditor", "admin"}), true
	case "action":
		return g.terms(kind, []string{string(access.Card), string(access.View), string(access.Copy)}), true
	case "any action":
		for _, action := range access.Actions {
			terms = append(terms, g.term(kind, string(action)))
		}
		return terms, true
	case "label":
		return g.terms(kind, g.model.Labels), true
	case "status":
		return g.terms(kind, access.Statuses()), true
	}
	for id := range g.model.Names(kind) {
		terms = append(terms, g.term(kind, id))
	}
	return terms, false
}

func byName(a, b term) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) }

func containing(terms []term, typed string) []term {
	typed = strings.ToLower(typed)
	return slices.DeleteFunc(terms, func(t term) bool { return !strings.Contains(strings.ToLower(t.ID+"\n"+t.Name), typed) })
}

// resolve takes an id, or a whole name that only one id has. A part of a name is never enough: it could be someone else's.
func (g glossary) resolve(kind, typed string) (string, error) {
	if kind == "" || typed == "" {
		return typed, nil
	}
	all, _ := g.all(kind)
	near := containing(all, typed)
	var named []string
	for _, t := range near {
		if t.ID == typed || kind == "user" && t.ID == access.Login(typed) {
			return t.ID, nil
		} else if strings.EqualFold(t.Name, typed) {
			named = append(named, t.ID)
		}
	}
	switch {
	case len(named) == 1:
		return named[0], nil
	case len(near) > 0:
		return typed, frame.Refuse(http.StatusBadRequest, "form.Inexact", typed)
	}
	return typed, frame.Refuse(http.StatusBadRequest, "form.NoSuchName", typed)
}

// A picker asks for one id.
type picker struct {
	Key, Heading, Value string
	Blank               string // what stands for no choice
	Options             []term
	Typed, Required     bool
}

func (g glossary) picker(f field, value, blank string) picker {
	p := picker{Key: f.Key, Heading: g.frame.T(f.Heading), Value: value, Blank: blank}
	if f.Control == tickControl {
		p.Options = []term{{f.Word, p.Heading}}
		return p
	}
	all, ordered := g.all(f.Kind)
	if p.Typed = len(all) > maxOptions; p.Typed && value == "" {
		return p
	} else if p.Typed {
		all = containing(all, value)
	}
	if !ordered {
		slices.SortFunc(all, byName)
	}
	if p.Options = all; p.Typed {
		p.Options = all[:min(len(all), maxSuggestions)]
	} else if value != "" && !slices.ContainsFunc(all, func(t term) bool { return t.ID == value }) {
		p.Options = append(p.Options, g.term(f.Kind, value)) // or the browser would pick another in its place
	}
	tellApart(p.Options)
	return p
}

// tellApart adds the id to the names of namesakes.
func tellApart(terms []term) {
	count := map[string]int{}
	for _, t := range terms {
		count[t.Name]++
	}
	for i, t := range terms {
		if count[t.Name] > 1 {
			terms[i].Name += " (" + t.ID + ")"
		}
	}
}
