package classify

import (
	"cmp"
	"slices"
	"strings"
)

// A Classifier knows the standards' types, classes and sections, and one site's own.
// Its maps, by id, are for reading only.
type Classifier struct {
	Types    map[string]Type
	Classes  map[string]Class
	Sections map[string]Section

	typeByCode      map[systemCode]string
	sectionByPrefix map[string]string
}

// A systemCode is needed because the standards reuse codes: П2 is a pneumatic diagram in
// GOST 2.701 and an explanatory note in GOST 34.201. The system is empty for ЕСКД's codes.
type systemCode struct{ system, code string }

// New lays a site's definitions over the built-in ones. Where an id is taken,
// the site's definition replaces only the members that it gives.
func New(types []Type, classes []Class, sections []Section) *Classifier {
	c := &Classifier{
		Types: map[string]Type{}, Classes: map[string]Class{}, Sections: map[string]Section{},
		typeByCode: map[systemCode]string{}, sectionByPrefix: map[string]string{},
	}
	for _, t := range slices.Concat(builtinTypes, types) {
		c.addType(t)
	}
	for _, class := range slices.Concat(builtinClasses, classes) {
		c.Classes[class.ID] = Class{class.ID, cmp.Or(class.Name, c.Classes[class.ID].Name), cmp.Or(class.NameEN, class.Name, c.Classes[class.ID].NameEN)}
	}
	for _, s := range slices.Concat(builtinSections, sections) {
		c.Sections[s.ID] = Section{s.ID, cmp.Or(s.Name, c.Sections[s.ID].Name), cmp.Or(s.NameEN, s.Name, c.Sections[s.ID].NameEN), s.Prefixes}
		for _, prefix := range s.Prefixes {
			c.sectionByPrefix[prefix] = s.ID
		}
	}
	return c
}

func (c *Classifier) addType(t Type) {
	old := c.Types[t.ID]
	if t.Code != "" {
		c.typeByCode[t.systemCode()] = t.ID
	}
	c.Types[t.ID] = Type{t.ID, cmp.Or(t.Code, old.Code), cmp.Or(t.Class, old.Class), cmp.Or(t.Name, old.Name), cmp.Or(t.NameEN, t.Name, old.NameEN)}
}

func (t Type) systemCode() systemCode {
	code := normalCode(t.Code)
	switch system, _, _ := strings.Cut(t.ID, ":"); {
	case system == "espd" || system == "as" || system == "estd":
		return systemCode{system, code}
	case strings.Trim(code, "0123456789") == "":
		return systemCode{"espd", code}
	}
	return systemCode{"", code}
}

// SameCode reports whether the two types would claim the same documents.
func (t Type) SameCode(other Type) bool {
	return t.Code != "" && other.Code != "" && t.systemCode() == other.systemCode()
}

// TypeID finds the type that text names: by its exact id, or else by the id's normal form,
// so that СБ typed with a Latin C is still СБ.
func (c *Classifier) TypeID(text string) (id string, ok bool) {
	if _, ok := c.Types[text]; ok {
		return text, true
	}
	id = normalCode(text)
	if system, code, found := strings.Cut(text, ":"); found {
		id = strings.ToLower(system) + ":" + normalCode(code)
	}
	_, ok = c.Types[id]
	return id, ok
}

// Classify returns the ids of the document's type and section. The class follows from the type.
func (c *Classifier) Classify(d Designation) (typeID, sectionID string) {
	return c.typeOf(d), c.sectionOf(d)
}

func (c *Classifier) typeOf(d Designation) string {
	system := ""
	if d.System == "espd" {
		system = d.System
	}
	switch {
	case d.System == Unknown:
		return Unknown
	case d.Code != "":
		return cmp.Or(c.typeByCode[systemCode{system, d.fullCode}], c.typeByCode[systemCode{system, d.Code}], Unknown)
	case d.System == "espd":
		return "espd:spec"
	case d.isPart():
		return "part"
	}
	return "spec"
}

func (c *Classifier) sectionOf(d Designation) string {
	for n := len(d.digits); n > 0; n-- {
		if id, ok := c.sectionByPrefix[d.digits[:n]]; ok {
			return id
		}
	}
	switch {
	case d.isPart():
		return "parts"
	case d.System == "espd":
		return "programs"
	}
	return "other"
}

func (d Designation) isPart() bool {
	return d.System == "eskd" && d.digits >= "71" && d.digits < "77"
}
