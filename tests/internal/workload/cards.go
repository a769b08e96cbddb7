package workload

import (
	"fmt"

	"dopusk/tests/internal/reference"
)

func (g *generator) addSections() {
	for _, s := range sections {
		g.Sections = append(g.Sections, reference.Section{ID: s.id, Name: s.name, Prefixes: []string{s.prefix}})
	}
}

// addCards draws products for each base and a label for each card.
func (g *generator) addCards(n int) {
	g.Cards = make([]reference.Card, 0, n)
	sectionWeights := skewed(len(sections))
	for len(g.Cards) < n {
		section := sections[g.weighted(sectionWeights...)]
		item := g.newItem(section.prefix)
		name := g.one(section.nouns) + " " + g.one(purposes)
		products := g.some(g.upToThree(80), g.products)
		documents := min(2+g.IntN(7), n-len(g.Cards))
		for _, i := range g.Perm(len(documentTypes))[:documents] {
			c := item.Card(reference.Document{Code: documentTypes[i].code})
			c.Title = name + ". " + documentTypes[i].name
			c.Products = products
			c.Label = g.Labels[g.weighted(8, 8, 3, 1)]
			g.Cards = append(g.Cards, c)
		}
	}
	// Rows in order of designation would flatter an import.
	g.Shuffle(n, func(i, j int) { g.Cards[i], g.Cards[j] = g.Cards[j], g.Cards[i] })
}

// newItem draws among a section's 100,000 bases for each organisation. With four
// organisations to a million cards, under a fifth of them are taken.
func (g *generator) newItem(prefix string) reference.Item {
	for {
		item := reference.ESKD(g.one(g.organisations), fmt.Sprintf("%s%02d", prefix, g.IntN(100)), 1+g.IntN(999))
		if !g.taken[item.Base] {
			g.taken[item.Base] = true
			return item
		}
	}
}
