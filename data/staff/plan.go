package staff

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
)

// Options say how a roster goes into the rules.
type Options struct {
	DefaultPosition, DefaultGroup string
	MaxDisabled                   int // the percentage of the source's working staff that one run may disable
}

// A Plan is what an import would do.
type Plan struct {
	Ops     []edit.Op
	Changes []string // a line for each op
	Notes   []string
	Summary string
}

type planner struct {
	Plan
	Options
	roster                         *Roster
	users                          map[string]edit.Item
	groups, positions              *list
	groupIDs                       map[string]string // by the roster's keys
	added, changed                 int
	disabled, stayDisabled, stayIn []string
	problems                       []error
}

// Plan works out the edits. It refuses those that would disable too many people, or the last admin.
func (r *Roster) Plan(files []access.File, options Options) (Plan, error) {
	p := planner{Plan: Plan{Notes: slices.Clone(r.Notes)}, Options: options, roster: r, groupIDs: map[string]string{}}
	var err error
	if p.users, err = edit.Read(files, "users"); err != nil {
		return Plan{}, err
	}
	if p.groups, err = readList(files, "group"); err != nil {
		return Plan{}, err
	}
	if p.positions, err = readList(files, "position"); err != nil {
		return Plan{}, err
	}
	p.planGroups()
	p.planUsers()
	p.Summary = fmt.Sprintf("%d listed: %d new, %d changed, %d disabled", len(r.people), p.added, p.changed, len(p.disabled))
	err = errors.Join(append(p.problems, p.checkShare(), p.checkAdmins())...)
	return p.Plan, err
}

func (p *planner) planGroups() {
	keys := slices.Sorted(maps.Keys(p.roster.units))
	listed := map[string]bool{}
	for _, key := range keys {
		p.groupIDs[key] = key
		if p.roster.byName {
			p.groupIDs[key] = p.find(p.groups, p.roster.units[key].name)
		}
		listed[p.groupIDs[key]] = true
	}
	isOurs := func(id string) bool { return listed[id] || strings.HasPrefix(id, p.roster.source+"/") }
	planned := map[string]string{}
	for _, key := range keys {
		u, id, want := p.roster.units[key], p.groupIDs[key], edit.Item{}
		if other, twice := planned[id]; twice {
			p.problems = append(p.problems, fmt.Errorf("%q and %q are both the group %s: use one of them", other, u.name, id))
		}
		planned[id] = u.name
		old, exists := p.groups.items[id]
		if !exists && u.name != id {
			want["name"] = scalar(u.name)
		}
		if u.parent != "" || u.top && isOurs(text(old, "parent")) {
			want["parent"] = scalar(p.groupIDs[u.parent])
		}
		if u.head != "" && u.head != access.Login(text(old, "head")) {
			want["head"] = scalar(u.head)
		}
		p.ensure(p.groups, id, want)
	}
	for _, id := range slices.Sorted(maps.Keys(p.groups.items)) {
		if isOurs(id) && !listed[id] {
			p.Notes = append(p.Notes, fmt.Sprintf("the group %s is no longer in the source: mend the rules that name it, and delete it", id))
		}
	}
}

// set records an op for the keys that differ. The import's own marks are written, but not shown.
func (p *planner) set(kind, id string, old, want edit.Item) (differs bool) {
	var shown []string
	for _, key := range slices.Sorted(maps.Keys(want)) {
		before, after := strings.Join(old[key].Texts, ", "), strings.Join(want[key].Texts, ", ")
		switch {
		case slices.Equal(old[key].Texts, want[key].Texts):
			delete(want, key)
		case strings.HasPrefix(key, "attributes."):
		case old == nil:
			shown = append(shown, key+" "+after)
		default:
			shown = append(shown, fmt.Sprintf("%s %s → %s", key, orNone(before), orNone(after)))
		}
	}
	if old != nil && len(want) == 0 {
		return false
	}
	line := fmt.Sprintf("~ %s %s", kind, id)
	if old == nil {
		line = fmt.Sprintf("+ %s %s", kind, id)
	} else if shown == nil {
		shown = []string{"marked as in " + p.roster.source}
	}
	if shown != nil {
		line += ": " + strings.Join(shown, "; ")
	}
	p.Ops, p.Changes = append(p.Ops, edit.Op{List: kind + "s", ID: id, Set: want}), append(p.Changes, line)
	return true
}

func text(item edit.Item, key string) string { return strings.Join(item[key].Texts, "") }

func scalar(text string) edit.Value {
	if text == "" {
		return edit.Value{}
	}
	return edit.Value{Texts: []string{text}}
}

func orNone(text string) string {
	if text == "" {
		return "none"
	}
	return text
}
