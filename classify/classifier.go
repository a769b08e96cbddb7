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

// splitID returns the system of a type's id, and its code.
func splitID(id string) (system, code string) {
	system, code, _ = strings.Cut(id, ":")
	if system = strings.ToLower(system); system == "espd" || system == "as" || system == "estd" {
		return system, code
	}
	return "", id
}

func (t Type) systemCode() systemCode {
	system, _ := splitID(t.ID)
	if system == "" && strings.Trim(t.Code, "0123456789") == "" {
		system = "espd"
	}
	return systemCode{system, normalCode(system, t.Code)}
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
	system, code := splitID(text)
	if id = normalCode(system, code); system != "" {
		id = system + ":" + id
	}
	_, ok = c.Types[id]
	return id, ok
}

// Classify returns the ids of the document's type and section. The class follows from the type.
func (c *Classifier) Classify(d Designation) (typeID, sectionID string) {
	return c.typeOf(d), c.sectionOf(d)
}

func (c *Classifier) typeOf(d Designation) string {
	system, _ := splitID(d.System + ":")
	// A site's code may be too long for the grammar, which then takes it for the start of a title.
	if firstWord, _, _ := strings.Cut(d.Rest, " "); d.Code == "" && firstWord != "" {
		if id, ok := c.typeByCode[systemCode{system, normalCode(system, firstWord)}]; ok {
			return id
		}
	}
	switch {
	case d.System == Unknown:
		return Unknown
	case d.notice:
		return "notice"
	case d.Code != "":
		return c.typeWith(system, d)
	case d.System == "espd":
		return "espd:spec"
	case d.isPart():
		return "part"
	}
	return "spec"
}

// typeWith prefers the longest code: Д11-А, then Д11, then Д.
func (c *Classifier) typeWith(system string, d Designation) string {
	for code := d.fullCode; ; code = code[:strings.LastIndexAny(code, ".-")] {
		if id, ok := c.typeByCode[systemCode{system, code}]; ok {
			return id
		}
		if !strings.ContainsAny(code, ".-") {
			return cmp.Or(c.typeByCode[systemCode{system, d.Code}], Unknown)
		}
	}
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
	return d.System == "eskd" && d.digits >= "71" && d.digits < "77" || d.System == "old" && d.digits >= "7"
}
