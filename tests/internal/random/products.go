package random

import "dopusk/tests/internal/reference"

// No two differ only in case, which a card table could not tell apart.
var productPool = []string{"nn", "psu", "Board", "изделие-1", "007", "7", "no", "1.10", "1.1", "1e3"}

func (g *generator) addProducts() {
	g.productIDs = g.some(g.between(5, 8), productPool)
	for i, id := range g.productIDs {
		p := reference.Product{
			ID:    id,
			Name:  g.maybe(50, "Изделие "+id),
			Chief: g.anyCase(g.maybe(40, g.logins...)),
			Label: g.maybe(40, g.Labels...),
		}
		// Parts come only from further on, so diamonds form but cycles cannot.
		for _, part := range g.productIDs[i+1:] {
			if g.chance(30) {
				p.Parts = append(p.Parts, part)
			}
		}
		for _, item := range g.items {
			if g.chance(7) {
				p.Items = append(p.Items, item.Base)
			}
		}
		g.Products = append(g.Products, p)
	}
	g.Shuffle(len(g.Products), func(i, j int) { g.Products[i], g.Products[j] = g.Products[j], g.Products[i] })
}
