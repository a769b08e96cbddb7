package random

import (
	"fmt"

	"dopusk/tests/internal/reference"
)

func (g *generator) addRules(n, percentDenials int, days []string) {
	ids := []string{"007", "7", "no", "1.10", "приказ 12/3"}
	for len(ids) < n {
		ids = append(ids, fmt.Sprintf("rule-%d", len(ids)))
	}
	for _, id := range g.some(n, ids) {
		rule := reference.Rule{
			ID:         id,
			Reason:     g.maybe(20, "Подготовка производства", "Приказ: № 5, п. 2 # срочно"),
			ApprovedBy: g.anyCase(g.maybe(20, g.logins...)),
		}
		if g.chance(78) {
			rule.Who = g.who()
		}
		if g.chance(25) {
			rule.Except = g.who()
		}
		if g.chance(88) {
			rule.What = g.what()
		}
		if g.chance(percentDenials) {
			rule.Deny = g.one(reference.Ladder)
		} else {
			rule.Allow = g.one(reference.Ladder)
			rule.IncludeHeads = len(rule.Who.Group) > 0 && g.chance(40)
		}
		if g.chance(35) {
			rule.From, rule.Until = g.maybe(65, days...), g.maybe(65, days...)
			if rule.Until != "" && rule.From > rule.Until {
				rule.From, rule.Until = rule.Until, rule.From
			}
		}
		g.Rules = append(g.Rules, rule)
	}
}

// cellsOf picks which of n cells to give. It is mostly one or two, because more
// seldom match anything together.
func (g *generator) cellsOf(n int) []int {
	count := 1
	for count < n && g.chance(35) {
		count++
	}
	return g.Perm(n)[:count]
}

func (g *generator) who() reference.Who {
	var who reference.Who
	for _, cell := range g.cellsOf(3) {
		switch cell {
		case 0:
			for _, login := range g.cell(g.logins) {
				who.User = append(who.User, g.anyCase(login))
			}
		case 1:
			who.Position = g.cell(g.positionIDs)
		case 2:
			who.Group = g.cell(g.groupIDs)
		}
	}
	return who
}

func (g *generator) what() reference.What {
	var what reference.What
	for _, cell := range g.cellsOf(7) {
		switch cell {
		case 0:
			designations := []string{g.unregistered().Designation}
			for _, i := range g.Perm(len(g.Cards))[:4] {
				designations = append(designations, g.Cards[i].Designation)
			}
			what.Document = g.cell(designations)
		case 1:
			what.Product = g.cell(g.productIDs)
		case 2:
			what.Type = g.cell(g.typeIDs)
		case 3:
			what.Section = g.cell(g.sectionIDs)
		case 4:
			what.Class = g.cell(g.classIDs)
		case 5:
			what.Label = g.cell(g.Labels)
		case 6:
			what.Status = g.cell(reference.Statuses)
		}
	}
	return what
}
