package classify

import "fmt"

// A Reading is all that a designation tells.
type Reading struct {
	Input       string   `json:"input"`
	Designation string   `json:"designation"` // the normal form
	System      string   `json:"system"`
	Base        string   `json:"base"`
	Execution   string   `json:"execution"`
	Code        string   `json:"code"`
	Type        string   `json:"type"`
	Section     string   `json:"section"`
	Class       string   `json:"class"`
	Rest        string   `json:"rest"`
	Notes       []string `json:"notes"`
}

// Read parses and classifies text, for showing to a person.
func (c *Classifier) Read(text string) Reading {
	d := Parse(text)
	typeID, section := c.Classify(d)
	notes := append([]string{}, d.Notes...)
	switch {
	case d.System == Unknown:
		notes = append(notes, "it follows no known grammar")
	case typeID == Unknown:
		notes = append(notes, fmt.Sprintf("no table has the code %s", d.Code))
	}
	return Reading{text, d.Normal, d.System, d.Base, d.Execution, d.Code, typeID, section, c.Types[typeID].Class, d.Rest, notes}
}
