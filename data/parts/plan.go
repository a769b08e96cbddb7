package parts

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/table"
)

// A Plan is what an import would do.
type Plan struct {
	Ops     []edit.Op
	Changes []string // a line for each op
	Notes   []string
	Summary string
}

// A product is what the bill says of one id. Its lines are where it says so.
type product struct {
	name     string
	nameLine int
	parts    map[string]int
}

// Plan gives each whole in the bill the parts that the bill lists. With addOnly, its other parts stay too.
func (b *Bill) Plan(files []access.File, addOnly bool) (Plan, error) {
	old, err := edit.Read(files, "products")
	if err != nil {
		return Plan{}, err
	}
	listed, err := b.products(old)
	if err != nil {
		return Plan{}, err
	}
	structure := map[string][]string{}
	for id, item := range old {
		structure[id] = item["parts"].Texts
	}
	plan, added := Plan{Notes: b.notes}, 0
	for _, id := range slices.Sorted(maps.Keys(listed)) {
		p, set := listed[id], edit.Item{}
		var shown []string
		if p.name != "" && p.name != strings.Join(old[id]["name"].Texts, "") {
			set["name"], shown = edit.Value{Texts: []string{p.name}}, append(shown, "name "+p.name)
		}
		parts := slices.Sorted(maps.Keys(p.parts))
		gained, lost := without(parts, structure[id]), without(structure[id], parts)
		if addOnly || len(parts) == 0 {
			lost = nil
		}
		if len(gained) > 0 {
			shown = append(shown, "gains "+strings.Join(gained, ", "))
		}
		if len(lost) > 0 {
			shown = append(shown, "loses "+strings.Join(lost, ", "))
		}
		if len(gained)+len(lost) > 0 {
			structure[id] = append(without(structure[id], lost), gained...)
			set["parts"] = edit.Value{Texts: structure[id], List: true}
		}
		line := "~ product " + id
		if _, exists := old[id]; !exists {
			line, added = "+ product "+id, added+1
		} else if len(set) == 0 {
			continue
		}
		if shown != nil {
			line += ": " + strings.Join(shown, "; ")
		}
		plan.Ops, plan.Changes = append(plan.Ops, edit.Op{List: "products", ID: id, Set: set}), append(plan.Changes, line)
	}
	plan.Summary = fmt.Sprintf("%d listed: %d new, %d changed", len(listed), added, len(plan.Ops)-added)
	return plan, b.checkCycles(structure, listed)
}

// products takes ids that differ only in case, or in look-alike letters, for one: a twin would escape a denial.
func (b *Bill) products(old map[string]edit.Item) (map[string]*product, error) {
	ids, listed := map[string]string{}, map[string]*product{}
	for _, id := range slices.Sorted(maps.Keys(old)) {
		ids[table.Fold(id)] = id
	}
	var problems []error
	meet := func(line int, id, name string) string {
		if id == "" {
			return ""
		}
		if _, exact := old[id]; !exact {
			if ids[table.Fold(id)] == "" {
				ids[table.Fold(id)] = id
			}
			id = ids[table.Fold(id)]
		}
		if listed[id] == nil {
			listed[id] = &product{parts: map[string]int{}}
		}
		if p := listed[id]; p.name == "" {
			p.name, p.nameLine = name, line
		} else if name != "" && table.Fold(name) != table.Fold(p.name) {
			problems = append(problems, b.fault(line, "%s is named %q here, and %q on line %d", id, name, p.name, p.nameLine))
		}
		return id
	}
	for _, r := range b.rows {
		if whole, part := meet(r.line, r.whole, r.wholeName), meet(r.line, r.part, r.partName); whole != "" && part != "" {
			listed[whole].parts[part] = r.line
		}
	}
	return listed, errors.Join(problems...)
}

func without(ids, others []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return slices.Contains(others, id) })
}
