package diff

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"

	"dopusk/data/access"
	"dopusk/internal/cells"
)

// A rowIndex tells which rows are equal, on either side.
type rowIndex struct {
	reclassified map[access.ID]bool // the ids that have other cards now

	byAddress, byDigest sync.Map // to *rowFacts
	count               atomic.Uint32
}

// rowFacts are shared by equal rows.
type rowFacts struct {
	number       uint32
	reclassified bool // its cells may cover other cards now
}

func (x *rowIndex) factsOf(row *access.Row) *rowFacts {
	facts, known := x.byAddress.Load(row)
	if !known {
		text, _ := json.Marshal(row) // cannot fail on strings
		facts, _ = x.byDigest.LoadOrStore(sha256.Sum256(text), &rowFacts{x.count.Add(1), namesAny(cells.What(row.What), x.reclassified)})
		x.byAddress.Store(row, facts)
	}
	return facts.(*rowFacts)
}

// A rowChange is one rule's rows on each side.
type rowChange struct{ before, after []*access.Row }

// A shift is how a user's grants, or denials, differ between the sides.
type shift struct {
	kept      []*access.Row        // of the rules that cover the same cards on both
	rowChange                      // of the other rules
	byRule    map[string]rowChange // the same
	digest    digest               // of all the rows
}

func (x *rowIndex) shift(before, after []*access.Row) shift {
	s := shift{kept: make([]*access.Row, 0, len(after)), byRule: map[string]rowChange{}}
	sides := [...][]*access.Row{before, after}
	var facts [len(sides)][]*rowFacts
	var numbers [len(sides)][]uint32
	text := make([]byte, 0, 4*(len(before)+len(after)+len(sides)))
	for side, rows := range sides {
		facts[side], numbers[side] = make([]*rowFacts, len(rows)), make([]uint32, len(rows))
		text = binary.LittleEndian.AppendUint32(text, uint32(len(rows)))
		for i, row := range rows {
			f := x.factsOf(row)
			facts[side][i], numbers[side][i], text = f, f.number, binary.LittleEndian.AppendUint32(text, f.number)
		}
		slices.Sort(numbers[side])
	}
	s.digest = sha256.Sum256(text)
	for side, rows := range sides {
		for i, f := range facts[side] {
			if _, onBoth := slices.BinarySearch(numbers[1-side], f.number); !onBoth || f.reclassified {
				s.byRule[rows[i].Rule] = rowChange{}
			}
		}
	}
	for _, row := range before {
		if change, differs := s.byRule[row.Rule]; differs {
			s.before, s.byRule[row.Rule] = append(s.before, row), rowChange{before: append(change.before, row)}
		}
	}
	for _, row := range after {
		if change, differs := s.byRule[row.Rule]; differs {
			s.after, s.byRule[row.Rule] = append(s.after, row), rowChange{change.before, append(change.after, row)}
		} else {
			s.kept = append(s.kept, row)
		}
	}
	return s
}
