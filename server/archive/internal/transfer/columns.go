package transfer

import (
	"slices"

	"dopusk/data/table"
	"dopusk/server/archive/internal/refusal"
)

// columns is what a table's header says, with all else that it takes to read a row as a card.
type columns struct {
	headers    []string
	known      knownColumns
	fields     []fieldColumn // the others
	skipped    []string      // the headers of those that are not read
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

func readColumns(header table.Row, words *vocabulary, options ImportOptions) (*columns, error) {
	names, err := nameColumns(header, options.columns())
	if err != nil {
		return nil, err
	}
	c := &columns{headers: header.Cells, vocabulary: words}
	spellings := map[string]int{}
	for i, text := range header.Cells {
		switch names[i] {
		case asField:
			c.fields = append(c.fields, fieldColumn{i, table.Fold(text)})
			spellings[table.Fold(text)]++
		case skipped:
			c.skipped = append(c.skipped, text)
		}
	}
	of := func(member string) int { return slices.Index(names, member) }
	c.known = knownColumns{of("designation"), of("title"), of("as_typed"), of("products"), of("label"), of("type"), of("section"), of("class"), of("status"), of("replaced_by")}
	for i, field := range c.fields {
		if spellings[field.folded] > 1 {
			c.fields[i].folded = ""
		}
	}
	if c.label, err = c.vocabulary.id("label", options.Label); err != nil {
		return nil, refusal.New(refusal.ErrInvalid, "input.Label", err)
	}
	return c, nil
}
