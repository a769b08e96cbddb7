package access_test

import (
	"testing"

	"dopusk/data/access"
)

func TestClassify(t *testing.T) {
	m := parse(t, enterprise(t), rules(`
sections: [{id: power, prefixes: ["4362"]}, {id: other}]
classes: [{id: quality}, {id: drawings}]
types:
  - {id: СБ, class: drawings}
  - {id: spares, code: Д11, class: quality}
  - {id: memo, class: quality}`))

	const drawing = "АБВГ.436234.001 СБ"
	psu := []string{"psu"}
	for name, c := range map[string]struct{ given, want access.Document }{
		"loosely typed": {
			access.Document{Designation: "абвг.436234.001сб", Label: "open"},
			access.Document{Designation: drawing, Products: psu, Type: "СБ", Section: "power", Class: "drawings", Label: "open"},
		},
		"given products join those of the base, once each": {
			access.Document{Designation: drawing, Products: []string{"psu", "nn"}},
			access.Document{Designation: drawing, Products: []string{"nn", "psu"}, Type: "СБ", Section: "power", Class: "drawings"},
		},
		"an execution, with the site's own code": {
			access.Document{Designation: "АБВГ.436234.001-01 Д11"},
			access.Document{Designation: "АБВГ.436234.001-01 Д11", Products: psu, Type: "spares", Section: "power", Class: "quality"},
		},
		"the class follows a corrected type": {
			access.Document{Designation: drawing, Type: "memo"},
			access.Document{Designation: drawing, Products: psu, Type: "memo", Section: "power", Class: "quality"},
		},
		"a corrected section and class": {
			access.Document{Designation: drawing, Section: "other", Class: "quality"},
			access.Document{Designation: drawing, Products: psu, Type: "СБ", Section: "other", Class: "quality"},
		},
		"a misspelt code": {
			access.Document{Designation: "АБВГ.436234.002 ЖЖ"},
			access.Document{Designation: "АБВГ.436234.002 ЖЖ", Products: []string{}, Type: "unknown", Section: "power", Class: "unknown"},
		},
	} {
		c.want.Status = access.Active
		t.Run(name, func(t *testing.T) { equal(t, c.want, m.Classify(c.given)) })
	}
}
