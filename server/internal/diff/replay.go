package diff

import (
	"bufio"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// A Replay is what the new revision makes of the requests that the audit log has as allowed.
type Replay struct {
	Since    time.Time // in the new revision's zone
	Records  int       // that were put to it
	Refusals []Refusal // by user, document and action
	Notes    []*message.Message
}

// A Refusal is one user's requests for one action on one document.
type Refusal struct {
	User     string        `json:"user"`
	Action   access.Action `json:"action"`
	Document string        `json:"document"`
	Times    int           `json:"times"`
	Last     time.Time     `json:"last"`
	Already  bool          `json:"already,omitempty"` // the old revision refuses them too
}

// Losers returns, in order, the logins of those who lose any card.
func (r *Report) Losers() (logins []string) {
	for _, c := range r.changes {
		if c.lost.count > 0 {
			logins = append(logins, c.user.ID)
		}
	}
	slices.Sort(logins)
	return slices.Compact(logins)
}

func (r *Replay) day(t time.Time) any {
	return message.Day(t.In(r.Since.Location()).Format(time.DateOnly))
}

func (r *Replay) review(p writer) {
	var fresh, already []*Refusal
	people := map[string]bool{}
	for i := range r.Refusals {
		if row := &r.Refusals[i]; row.Already {
			already = append(already, row)
		} else {
			fresh, people[row.User] = append(fresh, row), true
		}
	}
	write := func(heading *message.Message, rows []*Refusal) {
		slices.SortStableFunc(rows, func(a, b *Refusal) int { return b.Times - a.Times })
		list(p, heading, rows, func(row *Refusal) {
			p.item(0, message.New("replay.Row", row.User, message.Word(row.Action), row.Document, message.New("replay.Times", row.Times), r.day(row.Last)))
		})
	}
	p.paragraph(message.New("replay.Read", r.Records, r.day(r.Since)))
	for _, note := range r.Notes {
		p.paragraph(note)
	}
	if fresh == nil {
		p.paragraph(message.New("replay.None"))
	}
	write(message.New("replay.Refused", len(people)), fresh)
	write(message.New("replay.Already"), already)
}

// writeJSON writes members of the report's object, each with its comma.
func (r *Replay) writeJSON(w *bufio.Writer) error {
	fmt.Fprint(w, "\n  \"replay\": [")
	for i, refusal := range r.Refusals {
		refusal.Last = refusal.Last.In(r.Since.Location())
		row, err := json.Marshal(refusal)
		if err != nil {
			return err
		}
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprintf(w, "\n    %s", row)
	}
	notes, err := json.Marshal(orEmpty(each(r.Notes, message.Plain.Text)))
	fmt.Fprintf(w, "],\n  \"replayed\": %d,\n  \"replay_notes\": %s,", r.Records, notes)
	return err
}
