package archive

import (
	"fmt"

	"dopusk/data/table"
)

// knownHeaders gives, for each header in lower case, the member of a card that it stands for.
var knownHeaders = map[string]string{
	"designation": "designation", "обозначение": "designation", "децимальный номер": "designation",
	"title": "title", "наименование": "title", "название": "title",
	"products": "products", "product": "products", "изделие": "products", "изделия": "products",
	"label": "label", "гриф": "label", "метка": "label",
	"type": "type", "тип": "type",
	"section": "section", "раздел": "section",
	"class": "class", "класс": "class",
	"as_typed": "as_typed",
}

// designationHeaders are those by which the header's row is found.
var designationHeaders = []string{"designation", "обозначение", "децимальный номер"}

// columns is what a table's header says, with all else that it takes to read a row as a card.
type columns struct {
	headers    []string
	known      map[string]int // member to column, from 0
	fields     []fieldColumn  // the others
	vocabulary *vocabulary
	label      string // for new cards whose row gives none
}

type fieldColumn struct {
	column int
	folded string // empty if another header differs only in case, so that only the exact name will do
}

func readColumns(header table.Row, words *vocabulary, label string) (*columns, error) {
	c := &columns{headers: header.Cells, known: map[string]int{}, vocabulary: words}
	taken, spellings := map[string]int{}, map[string]int{}
	for i, text := range header.Cells {
		name := text
		if member, known := knownHeaders[fold(text)]; known {
			name, c.known[member] = member, i
		} else {
			c.fields = append(c.fields, fieldColumn{i, fold(text)})
			spellings[fold(text)]++
		}
		if first, twice := taken[name]; twice && name != "" {
			return nil, table.Problem{Line: header.Line, Column: i + 1, Message: fmt.Sprintf(
				"%q means the same as %q in column %d: rename one of them", text, header.Cells[first], first+1)}
		}
		taken[name] = i
	}
	for i, field := range c.fields {
		if spellings[field.folded] > 1 {
			c.fields[i].folded = ""
		}
	}
	var err error
	if c.label, err = c.vocabulary.id("label", label); err != nil {
		return nil, refuse(ErrInvalid, "--label: %v", err)
	}
	return c, nil
}

// fold is the form in which headers, and the ids and names in cells, are compared.
func fold(text string) string { return table.Fold(text) }
