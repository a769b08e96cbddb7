package parts

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// checkCycles names a cycle by the bill's rows, since the YAML that check would point to is never written.
func (b *Bill) checkCycles(structure map[string][]string, listed map[string]*product) error {
	var problems []error
	var path []string
	done := map[string]bool{}
	var visit func(id string)
	visit = func(id string) {
		if start := slices.Index(path, id); start >= 0 {
			problems = append(problems, b.cycle(path[start:], listed))
		} else if !done[id] {
			path, done[id] = append(path, id), true
			for _, part := range structure[id] {
				visit(part)
			}
			path = path[:len(path)-1]
		}
	}
	for _, id := range slices.Sorted(maps.Keys(listed)) {
		visit(id)
	}
	return errors.Join(problems...)
}

func (b *Bill) cycle(ids []string, listed map[string]*product) error {
	var links []string
	last := 1
	for i, whole := range ids {
		part, where := ids[(i+1)%len(ids)], "in the rules"
		if p := listed[whole]; p != nil && p.parts[part] > 0 {
			where, last = fmt.Sprintf("line %d", p.parts[part]), max(last, p.parts[part])
		}
		links = append(links, fmt.Sprintf("%s holds %s (%s)", whole, part, where))
	}
	return b.fault(last, "cycle: %s", strings.Join(links, ", "))
}
