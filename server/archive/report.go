package archive

import (
	"cmp"
	"slices"

	"dopusk/data/table"
)

// maxNamed bounds the memory of a report on a huge table that is wrong throughout.
const maxNamed = 100_000

// An ImportReport tells what an import did, or would do.
type ImportReport struct {
	Accepted bool `json:"accepted"` // false if bad rows stopped it
	Rows     int  `json:"rows"`

	New          int `json:"new"`
	Changed      int `json:"changed"`
	Unchanged    int `json:"unchanged"`
	Unclassified int `json:"unclassified"` // of the new and changed cards, those whose type is unknown

	Bad      int             `json:"bad"`
	Problems []table.Problem `json:"problems"` // by line; the first 100,000
}

func (r *ImportReport) bad(problems ...table.Problem) {
	r.Bad += len(problems)
	if r.Problems = append(r.Problems, problems...); len(r.Problems) > 2*maxNamed {
		r.sort()
	}
}

// sort is needed because rows are checked in order of designation.
func (r *ImportReport) sort() {
	slices.SortFunc(r.Problems, func(a, b table.Problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	r.Problems = r.Problems[:min(len(r.Problems), maxNamed)]
}
