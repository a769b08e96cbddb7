package random

import (
	"slices"

	"dopusk/tests/internal/reference"
)

var (
	// These fall under nested prefixes, and on both edges of classes 71 to 76.
	classificationCodes = []string{
		"468332", "468364", "464411", "436234", "411711", "061234", "301412", "711141", "758721", "763512", "771234",
	}
	eskdDocuments = []reference.Document{
		{}, {}, {}, {Code: "СБ"}, {Code: "СБ"}, {Code: "Э3"}, {Code: "Э3", Part: ".1"}, {Code: "ПЭ3"}, {Code: "ТУ"},
		{Code: "Д", Part: "11"}, {Code: "Д", Part: "1"}, {Code: "РЭ"}, {Code: "РЭ", Part: "1"}, {Code: "РК"},
		{Code: "ЖК"}, {Code: "ЯЯ"},
	}
	espdDocuments = []reference.Document{{}, {Code: "12"}, {Code: "34"}, {Code: "34", Part: "-1"}, {Code: "77"}}

	foreignDesignations = []string{"DWG-1001-A", "DWG-1001-B", "SPEC/77 REV C", "ЭСКИЗ БЕЗ НОМЕРА"}

	titles = []string{
		"Блок питания", "Плата управления", "Приёмник", "Корпус, левый", `Пульт "Заря"`,
		"Кабель; запасной", "Программа контроля", "Power supply", "",
	}
)

func (g *generator) addItems() {
	for _, code := range g.some(8, classificationCodes) {
		g.items = append(g.items, reference.ESKD(g.one([]string{"АБВГ", "ЮФКЛ"}), code, g.between(1, 3)))
	}
	g.items = append(g.items, reference.ESPD("АБВГ", 1), reference.ESPD("ЮФКЛ", g.between(1, 99999)))
	for _, designation := range g.some(2, foreignDesignations) {
		g.items = append(g.items, reference.Foreign(designation))
	}
}

func (g *generator) addCards() {
	for n := g.between(55, 65); len(g.Cards) < n; {
		c := g.unregistered()
		c.Title = g.one(titles)
		c.Products = g.some(g.between(0, 2), g.productIDs)
		// Leaning low keeps the clearance from deciding most questions.
		c.Label = g.Labels[min(g.IntN(len(g.Labels)), g.IntN(len(g.Labels)))]
		c.Status = g.maybe(50, reference.Statuses...)
		if g.chance(20) {
			c.Corrected = reference.Classification{
				Type:    g.maybe(50, g.typeIDs...),
				Section: g.maybe(40, g.sectionIDs...),
				Class:   g.maybe(40, g.classIDs...),
			}
		}
		g.Cards = append(g.Cards, c)
	}
}

// unregistered gives a bare card that the catalog does not have yet.
func (g *generator) unregistered() reference.Card {
	for {
		item := g.items[g.IntN(len(g.items))]
		var d reference.Document
		switch item.System {
		case reference.SystemESKD:
			d = eskdDocuments[g.IntN(len(eskdDocuments))]
			d.Execution = g.maybe(25, "01", "02", "01.02")
		case reference.SystemESPD:
			d = espdDocuments[g.IntN(len(espdDocuments))]
			d.Execution = g.maybe(25, "02")
		}
		card := item.Card(d)
		if !slices.ContainsFunc(g.Cards, func(c reference.Card) bool { return c.Designation == card.Designation }) {
			return card
		}
	}
}
