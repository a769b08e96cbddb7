package reference

import (
	"cmp"
	"fmt"
)

// A System is the standard that a designation follows.
type System uint8

// The systems that the reference can spell.
const (
	SystemUnknown System = iota
	SystemESKD
	SystemESPD
)

// An Item is the thing that a base designates. Cards are made from items so
// that the reference knows a designation's pieces without parsing it.
type Item struct {
	System             System
	Base               string
	ClassificationCode string // ЕСКД only
}

// ESKD gives an item such as АБВГ.468332.001.
func ESKD(organisation, classificationCode string, serial int) Item {
	base := fmt.Sprintf("%s.%s.%03d", organisation, classificationCode, serial)
	return Item{System: SystemESKD, Base: base, ClassificationCode: classificationCode}
}

// ESPD gives a program such as RU.АБВГ.00001.
func ESPD(organisation string, number int) Item {
	return Item{System: SystemESPD, Base: fmt.Sprintf("RU.%s.%05d", organisation, number)}
}

// Foreign gives an item whose designation follows no known system. The text
// must be in normal form already.
func Foreign(designation string) Item {
	return Item{System: SystemUnknown, Base: designation}
}

// A Document tells one of an item's documents from the others. The zero value
// is the item's main document, and the only one that a foreign item has.
type Document struct {
	Execution string // "01" or "01.02"; a program's edition, "01" if empty
	Code      string // "СБ" or "Э3"; a program document's kind, "34"
	Part      string // as it is written: "1" in РЭ1, ".1" in Э3.1, "-1" in 34 01-1
}

// Card gives the card of one of the item's documents, designated in normal
// form. The caller adds the label and the rest.
func (i Item) Card(d Document) Card {
	designation := i.Base
	if i.System == SystemESPD && d.Execution == "" {
		d.Execution = "01"
	}
	if d.Execution != "" {
		designation += "-" + d.Execution
	}
	switch {
	case d.Code == "":
	case i.System == SystemESPD:
		designation += " " + d.Code + " 01" + d.Part
	default:
		designation += " " + d.Code + d.Part
	}
	return Card{Item: i, Document: d, Designation: designation}
}

// A Card is a row of the card table, with the pieces of its designation.
type Card struct {
	Item
	Document
	Designation string
	Title       string
	Products    []string // those given with the card; a product's items add more
	Label       string
	Status      string         // one of Statuses, or empty
	Corrected   Classification // by hand; an empty member stays automatic

	Fields     map[string]string
	ReplacedBy string
}

// Statuses are all that a card can have.
var Statuses = []string{"draft", "active", "annulled"}

// StatusInForce is the card's status, which is "active" where it is left out.
func (c Card) StatusInForce() string { return cmp.Or(c.Status, "active") }
