package random

import "strconv"

var remarks = []string{"", "", "Ёлкина А. П.", "детали платформы", "Узел: деталь, кабели", "для блока ПИТАНИЯ", "взамен узла (левого)", "spare/10417"}

// addFields also replaces some cards by others, whoever may see those.
func (g *generator) addFields() {
	for i := range g.Cards {
		g.Cards[i].Fields = map[string]string{"Инв. №": strconv.Itoa(10400 + i), "Примечание": g.one(remarks)}
		if other := g.IntN(len(g.Cards)); other != i && g.chance(20) {
			g.Cards[i].ReplacedBy = g.Cards[other].Designation
		}
	}
}
