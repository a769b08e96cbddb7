package diff

import (
	"bufio"
	"encoding/json"
	"fmt"

	"dopusk/data/access"
	"dopusk/internal/message"
)

type jsonChange struct {
	User   string        `json:"user"`
	Action access.Action `json:"action"`
	Gained int           `json:"gained"`
	Lost   int           `json:"lost"`

	GainedByLabel map[string]int `json:"gained_by_label,omitempty"`
	LostByLabel   map[string]int `json:"lost_by_label,omitempty"`
	GainedSamples []sample       `json:"gained_samples,omitempty"`
	LostSamples   []sample       `json:"lost_samples,omitempty"`
	Causes        []Cause        `json:"causes,omitempty"`
	Through       []Cause        `json:"through,omitempty"`
}

// writeJSON gives each change a line, and never holds the whole text.
func (r *Report) writeJSON(w *bufio.Writer) error {
	fmt.Fprint(w, `{"changes": [`)
	for i, c := range r.changes {
		row, err := json.Marshal(jsonChange{
			c.user.ID, c.action, c.gained.count, c.lost.count, c.gained.byLabel(), c.lost.byLabel(),
			c.gained.samples, c.lost.samples, bare(c.allCauses()), bare(c.through),
		})
		if err != nil {
			return err
		}
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprintf(w, "\n  %s", row)
	}
	if fmt.Fprint(w, "],"); r.Replay != nil {
		if err := r.Replay.writeJSON(w); err != nil {
			return err
		}
	}
	rest, err := json.MarshalIndent(struct {
		Causes []*Cause `json:"causes"`
		Idle   []*Cause `json:"without_effect"`
		Notes  []string `json:"notes"`
		Old    string   `json:"old"`
		New    string   `json:"new"`
		Date   string   `json:"date"`
		Cards  int      `json:"cards"`
		Asked  int      `json:"users_compared"`
	}{orEmpty(r.causes), orEmpty(r.idle), orEmpty(each(r.notes, message.Plain.Text)), r.old, r.new, r.date, r.cards, r.asked}, "", "  ")
	if err == nil {
		fmt.Fprintf(w, "%s\n", rest[len("{"):])
	}
	return err
}

func (t tally) byLabel() map[string]int {
	counts := map[string]int{}
	for _, l := range t.labels {
		counts[l.label] = l.count
	}
	return counts
}

func bare(causes []*Cause) (names []Cause) {
	for _, c := range causes {
		names = append(names, Cause{Kind: c.Kind, ID: c.ID})
	}
	return names
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }
