package workload

import (
	"fmt"

	"dopusk/tests/internal/reference"
)

func (g *generator) addStaff() {
	for i, id := range g.positions {
		g.Positions = append(g.Positions, reference.Position{ID: id, Name: fmt.Sprint("Должность ", i+1)})
	}
	for i, id := range g.groups {
		group := reference.Group{ID: id, Name: fmt.Sprint("Отдел ", i+1)}
		if i > 0 {
			group.Parent = g.groups[(i-1)/4]
		}
		if g.chance(50) {
			group.Head = g.one(g.logins)
		}
		g.Groups = append(g.Groups, group)
	}
	positionWeights := skewed(len(g.positions))
	for _, login := range g.logins {
		g.Users = append(g.Users, reference.User{
			Login:     login,
			Position:  g.positions[g.weighted(positionWeights...)],
			Groups:    g.some(g.upToThree(60), g.groups),
			Clearance: g.Labels[g.weighted(1, 5, 3, 1)],
			Disabled:  g.chance(1),
		})
	}
}
