package classify

import "dopusk/internal/message"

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
func (c *Classifier) Read(text string) Reading { return c.ReadIn(message.Plain, text) }

// ReadIn is [Classifier.Read] with the notes in one of the portal's languages.
func (c *Classifier) ReadIn(language *message.Language, text string) Reading {
	d := Parse(text)
	typeID, section := c.Classify(d)
	switch {
	case d.System == Unknown:
		d.notes = append(d.notes, message.New("designation.NoGrammar"))
	case typeID == Unknown:
		d.notes = append(d.notes, message.New("designation.UnknownCode", d.Code))
	}
	notes := []string{}
	for _, note := range d.notes {
		notes = append(notes, language.Sentence(note))
	}
	return Reading{text, d.Normal, d.System, d.Base, d.Execution, d.Code, typeID, section, c.Types[typeID].Class, d.Rest, notes}
}
