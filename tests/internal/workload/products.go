package workload

import (
	"fmt"

	"dopusk/tests/internal/reference"
)

// addProducts makes the first tenth end products. Each later one goes into one
// or two of the first third of those before it, which keeps the structure a few
// levels deep and free of cycles.
func (g *generator) addProducts() {
	parts := map[string][]string{}
	for i := max(1, len(g.products)/10); i < len(g.products); i++ {
		wholes := 1 + g.weighted(75, 25)
		for _, whole := range g.some(wholes, g.products[:max(1, i/3)]) {
			parts[whole] = append(parts[whole], g.products[i])
		}
	}
	for i, id := range g.products {
		g.Products = append(g.Products, reference.Product{ID: id, Name: fmt.Sprint("Изделие ", i+1), Parts: parts[id]})
	}
}
