package diff

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/internal/message"
)

// An EverSide is a revision, with the flags by which `dopusk explain` finds it.
type EverSide struct {
	*bundles.Revision
	Flags []string
}

// An EverReport says who can gain and lose on any card that could be registered, on any day from today.
type EverReport struct {
	older, newer EverSide
	from         string
	changes      []bundles.PossibleChange
}

// CompareEver needs no cards.
func CompareEver(ctx context.Context, older, newer EverSide, now time.Time, progress func(done, total int)) (*EverReport, error) {
	changes, err := bundles.PossibleChanges(ctx, older.Revision, newer.Revision, now, progress)
	if err != nil {
		return nil, err
	}
	from := min(now.In(older.Model.Location).Format(time.DateOnly), now.In(newer.Model.Location).Format(time.DateOnly))
	return &EverReport{older, newer, from, changes}, nil
}

// Gains reports whether there is a witness that someone can gain.
func (r *EverReport) Gains() bool {
	return slices.ContainsFunc(r.changes, func(c bundles.PossibleChange) bool { return c.Gains.Witness != nil })
}

// IsProven reports whether every gain and loss is either shown or ruled out.
func (r *EverReport) IsProven() bool { return !slices.ContainsFunc(r.changes, isInDoubt) }

func isInDoubt(c bundles.PossibleChange) bool {
	return c.Gains.NotProven != nil || c.Loses.NotProven != nil
}

// Write writes the report.
func (r *EverReport) Write(out io.Writer, format Format) error {
	w := bufio.NewWriter(out)
	switch format {
	case Text:
		r.review(writer{textPage{w}, message.Plain})
	case Markdown:
		r.review(writer{markdownPage{w}, message.Plain})
	case JSON:
		if err := r.writeJSON(w); err != nil {
			return err
		}
	default:
		return fmt.Errorf("unknown format %q: use text, markdown or json", format)
	}
	return w.Flush()
}

type everJSON struct {
	Changes []everRowJSON `json:"changes"`
	Proven  bool          `json:"proven"`
	Old     string        `json:"old"`
	New     string        `json:"new"`
	From    string        `json:"from"`
}

type everRowJSON struct {
	User      string        `json:"user"`
	Action    access.Action `json:"action"`
	Gains     *witnessJSON  `json:"gains"`
	Loses     *witnessJSON  `json:"loses"`
	NotProven doubtsJSON    `json:"not_proven,omitzero"`
}

type witnessJSON struct {
	Document access.Document `json:"document"`
	On       string          `json:"on"`
	Grants   []string        `json:"grants,omitempty"`
	Denials  []string        `json:"denials,omitempty"`
	Assumes  []string        `json:"assumes,omitempty"`
}

type doubtsJSON struct {
	Gains string `json:"gains,omitempty"`
	Loses string `json:"loses,omitempty"`
}

func (r *EverReport) writeJSON(w io.Writer) error {
	cause := func(o bundles.ProofOutcome) string {
		if o.NotProven == nil {
			return ""
		}
		return o.NotProven.Error()
	}
	all := everJSON{make([]everRowJSON, len(r.changes)), r.IsProven(), r.older.ID, r.newer.ID, r.from}
	for i, c := range r.changes {
		all.Changes[i] = everRowJSON{c.User, c.Action, (*witnessJSON)(c.Gains.Witness), (*witnessJSON)(c.Loses.Witness), doubtsJSON{cause(c.Gains), cause(c.Loses)}}
	}
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false)
	out.SetIndent("", "  ")
	return out.Encode(all)
}
