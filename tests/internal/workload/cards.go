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
	taken := map[string]bool{}
	for len(g.Cards) < n {
		section := sections[g.weighted(sectionWeights...)]
		item := g.newItem(section.prefix, taken)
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

// newItem draws among a section's 400,000 bases, of which the largest size
// takes under a fifth.
func (g *generator) newItem(prefix string, taken map[string]bool) reference.Item {
	for {
		item := reference.ESKD(g.one(organisations), fmt.Sprintf("%s%02d", prefix, g.IntN(100)), 1+g.IntN(999))
		if !taken[item.Base] {
			taken[item.Base] = true
			return item
		}
	}
}
