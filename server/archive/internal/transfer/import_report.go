package transfer

import (
	"cmp"
	"errors"
	"slices"

	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/impact"
)

// maxNamed bounds the memory of a report on a huge table that is wrong throughout.
const maxNamed = 100_000

const maxMessage = 400 // characters

// maxWarnings is lower, because warnings come with a result that they must not bury.
const maxWarnings = 100

// An ImportReport tells what an import did, or would do.
type ImportReport struct {
	Accepted bool `json:"accepted"`            // false if bad rows stopped it
	NoHeader bool `json:"no_header,omitempty"` // what stopped it is that no column is known as the designation
	Rows     int  `json:"rows"`

	New          int `json:"new"`
	Changed      int `json:"changed"`
	Unchanged    int `json:"unchanged"`
	Repaired     int `json:"repaired"`     // of the new and changed cards, those whose designation was not typed in normal form
	Unclassified int `json:"unclassified"` // of the new and changed cards, those whose type is unknown

	Bad      int             `json:"bad"`
	Problems []table.Problem `json:"problems"` // by line; the first 100,000

	Warned   int             `json:"warned"`
	Warnings []table.Problem `json:"warnings"` // of what stops nothing, by line; the first 100
	Notes    []string        `json:"notes"`    // on how the file was read

	Access *impact.Report `json:"access,omitempty"` // if it was asked for
	Sample *Sample        `json:"-"`                // if it was asked for, and the file could be read
}

// unreadable reports on a table that cannot be read as a whole. Any other error it passes on.
func unreadable(err error) (ImportReport, error) {
	if problem, ok := errors.AsType[table.Problem](err); ok {
		return ImportReport{Bad: 1, NoHeader: table.LacksHeader(err), Problems: []table.Problem{problem}}, nil
	}
	return ImportReport{}, err
}

func problemAt(line, column int, cause error) table.Problem {
	m := message.Of(cause)
	return table.Problem{Line: line, Column: column, Message: m.Error(), Origin: m.Origin()}
}

func (r *ImportReport) warn(line, column int, m *message.Message) {
	if r.Warned++; r.Warned <= maxWarnings {
		r.Warnings = append(r.Warnings, problemAt(line, column, m))
	}
}

func (r *ImportReport) bad(problems ...table.Problem) {
	r.Bad += len(problems)
	for i, p := range problems {
		if short := clip(p.Message, maxMessage); len(short) < len(p.Message) { // it quotes a huge cell, which must not stay in memory
			problems[i].Message, problems[i].Origin = short, message.Origin{}
		}
	}
	if r.Problems = append(r.Problems, problems...); len(r.Problems) > 2*maxNamed {
		r.sort()
	}
}

// sort is needed because rows are checked in order of designation.
func (r *ImportReport) sort() {
	slices.SortFunc(r.Problems, func(a, b table.Problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	r.Problems = r.Problems[:min(len(r.Problems), maxNamed)]
}
