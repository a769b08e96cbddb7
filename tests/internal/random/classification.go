package random

import (
	"slices"

	"dopusk/tests/internal/reference"
)

// addClassification gives the site some sections, classes and types of its own.
// Each is left out at times, so that the same designations also meet the defaults.
func (g *generator) addClassification() {
	g.sectionIDs = []string{"parts", "programs", "other"}
	for _, s := range []reference.Section{
		{ID: "radio", Name: "Радиотехника", Prefixes: []string{"46"}},
		{ID: "devices", Name: "Приборы", Prefixes: []string{"4683", "436"}},
		{ID: "007", Prefixes: []string{"468332"}},
		{ID: "1.10", Prefixes: []string{"4", "06"}},
		{ID: "boards", Name: "Платы", Prefixes: []string{"7587"}},
	} {
		if g.chance(65) {
			g.Sections = append(g.Sections, s)
			g.sectionIDs = append(g.sectionIDs, s.ID)
		}
	}

	g.classIDs = []string{"design", "operational", "repair", "software", reference.Unknown}
	notDesign := []string{"operational", "repair"}
	for _, c := range []reference.Class{{ID: "quality", Name: "Документы качества"}, {ID: "no"}} {
		if g.chance(60) {
			g.Classes = append(g.Classes, c)
			g.classIDs = append(g.classIDs, c.ID)
			notDesign = append(notDesign, c.ID)
		}
	}

	g.typeIDs = []string{"spec", "part", "СБ", "Э3", "ПЭ3", "ТУ", "Д", "РЭ", "РК", "espd:spec", "espd:34", reference.Unknown}
	for _, t := range []reference.Type{
		{ID: "Д11", Code: "Д11", Name: "Ведомость ЗИП и КДА"}, // a longer code than the built-in Д
		{ID: "act", Name: "Акт приёмки"},                      // given only by hand
		{ID: "ТУ", Code: "ТУ"},                                // built in, with the class "design"
		{ID: "1.10", Code: "ЖК", Name: "Журнал контроля"},     // an id that is not its code
	} {
		if g.chance(60) {
			t.Class = g.one(notDesign)
			g.Types = append(g.Types, t)
			if !slices.Contains(g.typeIDs, t.ID) {
				g.typeIDs = append(g.typeIDs, t.ID)
			}
		}
	}
}
