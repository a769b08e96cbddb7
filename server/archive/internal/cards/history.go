package cards

import (
	"context"
	"slices"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
)

// An Event is one write of a card, as one user may know it.
type Event struct {
	Time time.Time
	By   string // a login, or nothing for a command
	Kind string // the event in the audit log

	Changes []Change
	Title   bool   // it was changed
	Fields  string // the names of those that were changed

	File, Version, Replaces, Note string
}

// A Change is the old and the new value of a member. Only products have several ids.
type Change struct {
	Member   string // designation, label, status, product, type, section, class or replaced_by
	From, To []string
}

// History tells, newest first, how a card was changed, back through its earlier designations. It ends where the card
// began, or where it was in a state that today's rules would hide from the user.
func (s *Service) History(ctx context.Context, caller core.Caller, designation string) ([]Event, error) {
	return core.Read(ctx, s.Core, "history", caller, core.Subject{}, func(r *core.Reader) (events []Event, err error) {
		card, err := r.Open(designation, access.Edit)
		if err != nil {
			return nil, err
		}
		past := &past{Reader: r, card: card.Document}
		for until := (*audit.Record)(nil); ; {
			writes, err := s.writesOf(ctx, past.card.Designation, until)
			if err != nil {
				return nil, err
			}
			if until = past.rewind(writes); until == nil {
				return past.events, nil
			}
		}
	})
}

// A past is a card being taken back through its writes.
type past struct {
	*core.Reader
	card   access.Document // as it was before the oldest event so far
	events []Event
}

// rewind undoes the writes of one designation. If a rename gave the card that designation, it returns its record.
func (p *past) rewind(writes []*audit.Record) (rename *audit.Record) {
	for _, r := range slices.Backward(writes) {
		details := r.Input.Details
		e := Event{
			Time: r.Timestamp, By: r.Caller.User, Kind: r.Event, Title: details["title"] != "", Fields: details["fields"],
			File: details["file"], Version: details["version"], Replaces: details["replaces"], Note: details["note"],
		}
		switch r.Event {
		case "delete":
			return nil // that was another card
		case "register":
			p.events = append(p.events, e)
			return nil
		case "rename":
			if details["to"] == "" { // only the spelling
				continue
			} else if r.Input.Document == p.card.Designation {
				return nil // another card, which gave the designation up
			}
			e.Changes = []Change{{"designation", []string{r.Input.Document}, []string{p.card.Designation}}}
			p.card.Designation, rename = r.Input.Document, r
		default:
			var whole bool
			if e.Changes, whole = p.undo(details); !whole {
				return nil
			}
		}
		if !p.Scopes.Over(new(p.Model.Classify(p.card))).Can().Has(access.Card) {
			return nil
		}
		if isEdit := r.Event == "edit" || r.Event == "bulk" || r.Event == "relabel"; !isEdit || e.Changes != nil || e.Title || e.Fields != "" {
			p.events = append(p.events, e)
		}
		if rename != nil {
			break
		}
	}
	return rename
}

// undo puts the old values back, and returns the changes that the user may know of. A long record may have lost one.
func (p *past) undo(details map[string]string) (changes []Change, whole bool) {
	for _, member := range [...]struct {
		name  string
		value *string
	}{
		{"label", &p.card.Label},
		{"status", (*string)(&p.card.Status)},
		{"type", &p.card.Type},
		{"section", &p.card.Section},
		{"class", &p.card.Class},
		{"replaced_by", new(string)},
	} {
		if from, to, changed := strings.Cut(details[member.name], Arrow); changed {
			*member.value, changes = from, append(changes, Change{member.name, listOf(from), listOf(to)})
		}
	}
	if details["products"] == "" {
		return changes, true
	}
	from, to, whole := strings.Cut(details["products"], Arrow)
	p.card.Products = strings.FieldsFunc(from, isBar)
	if c := (Change{"product", p.known(from), p.known(to)}); !slices.Equal(c.From, c.To) {
		changes = append(changes, c)
	}
	return changes, whole
}

func isBar(r rune) bool { return r == '|' }

func listOf(value string) []string {
	if value == "" {
		return nil
	}
	return []string{value}
}

// known also leaves out a product that the rules no longer have, since it may have been hidden.
func (p *past) known(products string) []string {
	return slices.DeleteFunc(strings.FieldsFunc(products, isBar), func(id string) bool {
		return p.Hides(id) || !p.Model.Defines(access.ID{Kind: "product", ID: id})
	})
}
