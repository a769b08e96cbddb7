package transfer

import (
	"slices"

	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
)

// designationHeaders are those by which the header's row is found.
var designationHeaders = []string{"designation", "обозначение", "децимальный номер"}

// columns is what a table's header says, with all else that it takes to read a row as a card.
type columns struct {
	headers    []string
	known      knownColumns
	fields     []fieldColumn // the others
	vocabulary *vocabulary
	label      string // for new cards whose row gives none
}

// knownColumns has the column of each member, from 0, or else absent.
type knownColumns struct{ designation, title, asTyped, products, label, typeID, section, class, status, replacedBy int }

const absent = -1

type fieldColumn struct {
	column int
	folded string // empty if another header differs only in case, so that only the exact name will do
}

func readColumns(header table.Row, words *vocabulary, label string) (*columns, error) {
	c := &columns{headers: header.Cells, vocabulary: words}
	taken, spellings := map[string]int{}, map[string]int{}
	for i, text := range header.Cells {
		name := text
		if member := input.MemberOf(text); member != "" {
			name = member
		} else {
			c.fields = append(c.fields, fieldColumn{i, table.Fold(text)})
			spellings[table.Fold(text)]++
		}
		if first, twice := taken[name]; twice && name != "" {
			return nil, problemAt(header.Line, i+1, message.New("import.SameHeaders", text, header.Cells[first], first+1))
		}
		taken[name] = i
	}
	of := func(member string) int {
		return slices.IndexFunc(header.Cells, func(text string) bool { return input.MemberOf(text) == member })
	}
	c.known = knownColumns{of("designation"), of("title"), of("as_typed"), of("products"), of("label"), of("type"), of("section"), of("class"), of("status"), of("replaced_by")}
	for i, field := range c.fields {
		if spellings[field.folded] > 1 {
			c.fields[i].folded = ""
		}
	}
	var err error
	if c.label, err = c.vocabulary.id("label", label); err != nil {
		return nil, refusal.New(refusal.ErrInvalid, "input.Label", err)
	}
	return c, nil
}
