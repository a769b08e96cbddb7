package workload

import "dopusk/tests/internal/reference"

func (g *generator) addRules(n int) {
	var ids catalogIDs
	for _, c := range g.Cards {
		ids.designations = append(ids.designations, c.Designation)
	}
	for _, t := range documentTypes {
		ids.types = append(ids.types, t.id)
	}
	for _, s := range sections {
		ids.sections = append(ids.sections, s.id)
	}
	for _, id := range numbered("rule", n) {
		rule := reference.Rule{ID: id, Who: g.who(), What: g.what(ids)}
		if g.chance(4) {
			rule.Deny = g.one(reference.Ladder)
		} else {
			rule.Allow = g.one(reference.Ladder)
			rule.IncludeHeads = len(rule.Who.Group) > 0 && g.chance(3)
		}
		if g.chance(5) {
			rule.From, rule.Until = g.term()
		}
		g.Rules = append(g.Rules, rule)
	}
}

type catalogIDs struct {
	designations, types, sections []string
}

func (g *generator) cell(values []string) []string {
	return g.some(g.upToThree(85), values)
}

func (g *generator) who() reference.Who {
	switch g.weighted(40, 30, 20, 9, 0.8, 0.2) {
	case 0:
		return reference.Who{Group: g.cell(g.groups)}
	case 1:
		return reference.Who{Group: g.cell(g.groups), Position: g.cell(g.positions)}
	case 2:
		return reference.Who{User: g.cell(g.logins)}
	case 3:
		return reference.Who{Position: g.cell(g.positions)}
	case 4:
		return reference.Who{User: g.cell(g.logins), Group: g.cell(g.groups)}
	default:
		return reference.Who{}
	}
}

func (g *generator) what(ids catalogIDs) reference.What {
	switch g.weighted(25, 25, 15, 10, 8, 15, 1.9, 0.1) {
	case 0:
		return reference.What{Product: g.cell(g.products)}
	case 1:
		return reference.What{Product: g.cell(g.products), Type: g.cell(ids.types)}
	case 2:
		return reference.What{Product: g.cell(g.products), Class: g.cell(classes)}
	case 3:
		return reference.What{Product: g.cell(g.products), Section: g.cell(ids.sections)}
	case 4:
		return reference.What{Product: g.cell(g.products), Type: g.cell(ids.types), Section: g.cell(ids.sections)}
	case 5:
		return reference.What{Document: g.cell(ids.designations)}
	case 6:
		return reference.What{Type: g.cell(ids.types), Section: g.cell(ids.sections)}
	default:
		return reference.What{}
	}
}

// term gives a dated rule's days: half are in force, the rest over or yet to come.
func (g *generator) term() (from, until string) {
	switch g.weighted(2, 1, 1) {
	case 0:
		return "2024-01-01", "2099-12-31"
	case 1:
		return "2020-01-01", "2024-12-31"
	default:
		return "2091-01-01", "2099-12-31"
	}
}
