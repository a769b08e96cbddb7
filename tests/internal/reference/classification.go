package reference

import (
	"cmp"
	"strings"
)

// Unknown is the type and the class of a card whose code no table has.
const Unknown = "unknown"

// A Classification is the ids of a card's type, section and class.
type Classification struct {
	Type    string
	Section string
	Class   string
}

// builtInClass gives the class of each built-in type that the generators use.
// Any other code counts as one that no table has, so a generator that takes up
// a real code must add it here.
var builtInClass = map[string]string{
	"spec": "design", "part": "design", "СБ": "design", "ВО": "design",
	"ГЧ": "design", "МЧ": "design", "ВП": "design", "ТУ": "design",
	"ПМ": "design", "ПЗ": "design", "Д": "design",
	"Э3": "design", "Э4": "design", "ПЭ3": "design",

	"РЭ": "operational", "ПС": "operational", "ФО": "operational", "ЗИ": "operational",

	"РК": "repair", "УК": "repair",

	"espd:spec": "software", "espd:12": "software", "espd:13": "software", "espd:34": "software",
}

// Classify gives a card's type, section and class, hand corrections included.
func (e *Enterprise) Classify(c Card) Classification {
	typ := cmp.Or(c.Corrected.Type, e.typeOf(c))
	return Classification{
		Type:    typ,
		Section: cmp.Or(c.Corrected.Section, e.sectionOf(c.Item)),
		Class:   cmp.Or(c.Corrected.Class, e.classOf(typ)),
	}
}

func (e *Enterprise) typeOf(c Card) string {
	switch {
	case c.System == SystemESPD:
		return builtInType("espd:" + cmp.Or(c.Code, "spec"))
	case c.System != SystemESKD:
		return Unknown
	case c.Code == "" && isPart(c.Item):
		return "part"
	case c.Code == "":
		return "spec"
	default:
		// Д11 is part 11 of Д only where the site has no type of that code.
		return cmp.Or(e.siteType(c.Code+c.Part), e.siteType(c.Code), builtInType(c.Code))
	}
}

func (e *Enterprise) siteType(code string) string {
	for _, t := range e.Types {
		if t.Code == code {
			return t.ID
		}
	}
	return ""
}

func builtInType(id string) string {
	if _, ok := builtInClass[id]; ok {
		return id
	}
	return Unknown
}

func (e *Enterprise) classOf(typ string) string {
	for _, t := range e.Types {
		if t.ID == typ {
			return t.Class
		}
	}
	return cmp.Or(builtInClass[typ], Unknown)
}

func (e *Enterprise) sectionOf(item Item) string {
	var section, longest string
	for _, s := range e.Sections {
		for _, prefix := range s.Prefixes {
			if strings.HasPrefix(item.ClassificationCode, prefix) && len(prefix) > len(longest) {
				section, longest = s.ID, prefix
			}
		}
	}
	switch {
	case section != "":
		return section
	case isPart(item):
		return "parts"
	case item.System == SystemESPD:
		return "programs"
	default:
		return "other"
	}
}

// isPart reports whether the item is in ЕСКД classes 71 to 76.
func isPart(item Item) bool {
	return item.ClassificationCode >= "71" && item.ClassificationCode < "77"
}
