package staff

import (
	"maps"
	"slices"
)

// plant keeps at most one of each group's parents, and no link that closes a cycle.
// Every link that stays is the directory's own, so the forest gives nobody more than the directory does.
func (r *Roster) plant(parents map[string][]string) {
	for _, id := range slices.Sorted(maps.Keys(parents)) {
		for _, parent := range sorted(parents[id]) {
			const remedy = "its people are listed in both"
			switch u := r.units[id]; {
			case r.isWithin(parent, id):
				r.note("%s is not put under %s, which would make a cycle; %s", id, parent, remedy)
			case u.parent != "":
				r.note("%s is not put under %s, since it is under %s; %s", id, parent, u.parent, remedy)
			default:
				u.parent = parent
			}
		}
	}
}

func (r *Roster) isWithin(id, top string) bool {
	for id != "" && id != top {
		id = r.units[id].parent
	}
	return id == top
}

// reach returns the groups and all that they are nested in, by any path.
func reach(groups []string, parents map[string][]string) map[string]bool {
	reached := map[string]bool{}
	for queue := slices.Clone(groups); len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]], queue = true, append(queue, parents[queue[0]]...)
		}
	}
	return reached
}

// lowest returns the fewest groups from which the forest gives all the rest. A lost membership would lift a denial.
func (r *Roster) lowest(reached map[string]bool) []string {
	needed := maps.Clone(reached)
	for id := range reached {
		delete(needed, r.units[id].parent)
	}
	return slices.Sorted(maps.Keys(needed))
}
