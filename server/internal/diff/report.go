package diff

import (
	"cmp"
	"maps"
	"slices"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// A Report is the difference that a revision makes on one day.
type Report struct {
	Replay *Replay // nil unless one was asked for

	old, new, date string
	cards          int
	asked          int // users

	changes      []change // by user and action
	gained, lost tally    // by anyone
	causes, idle []*Cause // the edits that account for a card, and those known not to
	notes        []*message.Message
}

// A change is one user's, in one action.
type change struct {
	user   *access.User
	action access.Action
	*effect
	ofUser []*Cause
}

func (c change) allCauses() []*Cause { return distinct(slices.Concat(c.causes, c.ofUser)) }

// Gains reports whether anyone gains any card.
func (r *Report) Gains() bool { return r.gained.count > 0 }

func (c *comparison) report(people []userDiff) (*Report, error) {
	r := &Report{
		old: c.old.ID, new: c.new.ID, date: c.new.date(), cards: c.new.cards.Len(), asked: len(people),
		gained: c.tally(c.gained.cards), lost: c.tally(c.lost.cards), notes: c.notes(people),
	}
	blamed := map[*Cause]bool{}
	for _, p := range people {
		personal := distinct(c.personalCauses(p.login))
		for i, e := range p.effects {
			if e == nil {
				continue
			}
			row := change{user: cmp.Or(c.new.Model.Users[p.login], c.old.Model.Users[p.login]), action: actions[i], effect: e}
			if e.personal {
				row.ofUser = personal
			}
			for _, cause := range slices.Concat(row.causes, row.ofUser) {
				blamed[cause] = true
			}
			if err := cmp.Or(c.addTitles(e.gained.samples), c.addTitles(e.lost.samples)); err != nil {
				return nil, err
			}
			r.changes = append(r.changes, row)
		}
	}
	r.causes = slices.SortedFunc(maps.Keys(blamed), compareCauses)
	for _, edit := range slices.SortedFunc(maps.Values(c.edits), compareCauses) {
		// An edit of another kind may have worked together with one that was blamed.
		if !blamed[edit] && (edit.Kind == "rule" || r.changes == nil) {
			r.idle = append(r.idle, edit)
		}
	}
	return r, nil
}

func (c *comparison) addTitles(samples []sample) error {
	for i, s := range samples {
		if s.Title != "" {
			continue
		}
		cards, err := c.new.cards.Cards(s.Designation)
		if err != nil {
			return err
		}
		if cards[0] != nil {
			samples[i].Title = cards[0].Title
		}
	}
	return nil
}
