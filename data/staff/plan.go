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
	roster                                     *Roster
	users                                      map[string]edit.Item // by their logins from now on
	replaced                                   map[string]edit.Item // those whose logins have new holders
	groups, positions                          *list
	groupIDs                                   map[string]string // by the roster's keys
	names                                      *names
	renamed                                    map[string]bool     // by the new login
	formerLogins                               map[string][]string // by person, where a new holder waits
	added, changed                             int
	disabled, stayDisabled, stayLocked, stayIn []string
	problems                                   []error
}

// Plan works out the edits. It refuses those that would disable too many people or the last admin,
// and those that might give someone another's rights or lift a denial.
func (r *Roster) Plan(files []access.File, options Options) (Plan, error) {
	p := planner{
		Plan: Plan{Notes: slices.Clone(r.Notes)}, Options: options, roster: r,
		groupIDs: map[string]string{}, replaced: map[string]edit.Item{}, renamed: map[string]bool{},
	}
	if err := p.read(files); err != nil {
		return Plan{}, err
	}
	p.matchGroups()
	if p.matchPeople(); p.problems != nil {
		return Plan{}, errors.Join(p.problems...)
	}
	if p.Ops != nil { // the rest is planned under the new logins
		files, err := edit.Apply(files, p.Ops...)
		if err == nil {
			err = p.read(files)
		}
		if err != nil {
			return Plan{}, err
		}
	}
	p.planGroups()
	p.planUsers()
	p.Summary = fmt.Sprintf("%d listed: %d new, %d changed, %d disabled", len(r.people), p.added, p.changed, len(p.disabled))
	return p.Plan, errors.Join(append(p.problems, p.checkShare(), p.checkAdmins())...)
}

func (p *planner) read(files []access.File) (err error) {
	if p.users, err = edit.Read(files, "users"); err != nil {
		return err
	}
	if p.groups, err = readList(files, "group"); err != nil {
		return err
	}
	if p.positions, err = readList(files, "position"); err != nil {
		return err
	}
	p.names, err = readNames(files)
	return err
}

func (p *planner) refuse(format string, args ...any) {
	p.problems = append(p.problems, fmt.Errorf(format, args...))
}

func (p *planner) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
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

func several(texts ...string) edit.Value { return edit.Value{Texts: texts, List: true} }

func orNone(text string) string {
	if text == "" {
		return "none"
	}
	return text
}
