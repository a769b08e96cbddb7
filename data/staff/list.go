package staff

import (
	"maps"
	"slices"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/table"
)

// A list is the positions or the groups of the rules, with those that the plan adds.
type list struct {
	kind         string
	items        map[string]edit.Item
	byID, byName map[string][]string // by folded text
}

func readList(files []access.File, kind string) (*list, error) {
	items, err := edit.Read(files, kind+"s")
	l := &list{kind, map[string]edit.Item{}, map[string][]string{}, map[string][]string{}}
	for _, id := range slices.Sorted(maps.Keys(items)) {
		l.add(id, items[id])
	}
	return l, err
}

func (l *list) add(id string, item edit.Item) {
	folded, name := table.Fold(id), table.Fold(text(item, "name"))
	l.items[id], l.byID[folded], l.byName[name] = item, append(l.byID[folded], id), append(l.byName[name], id)
}

// find returns the id that people mean by a text, which is the text itself if it is new.
func (p *planner) find(l *list, typed string) string {
	ids := l.byID[table.Fold(typed)]
	if ids == nil {
		ids = l.byName[table.Fold(typed)]
	}
	if _, exact := l.items[typed]; exact || ids == nil {
		return typed
	}
	if len(ids) > 1 {
		p.refuse("the %s %q may be any of %s: give its id, or rename one", l.kind, typed, some(ids))
		l.items[typed] = edit.Item{} // so that it is reported once
	}
	return ids[0]
}

func (p *planner) ensure(l *list, id string, want edit.Item) string {
	old, exists := l.items[id]
	if p.set(l.kind, id, old, want); !exists {
		l.add(id, want)
	}
	return id
}

func (p *planner) named(l *list, typed string) string {
	return p.ensure(l, p.find(l, typed), edit.Item{})
}
