package archive

import (
	"fmt"
	"strings"

	"dopusk/data/access"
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
}

// columns is what a table's header says, with all else that it takes to read a row as a card.
type columns struct {
	headers    []string
	known      map[string]int // member to column, from 0
	fields     []int          // the other columns
	vocabulary *vocabulary
	label      string // for new cards whose row gives none
}

func readColumns(header table.Row, model *access.Model, label string) (*columns, error) {
	c := &columns{headers: header.Cells, known: map[string]int{}, vocabulary: newVocabulary(model)}
	taken := map[string]int{}
	for i, text := range header.Cells {
		name := fold(text)
		if member, known := knownHeaders[name]; known {
			name, c.known[member] = member, i
		} else {
			c.fields = append(c.fields, i)
		}
		if first, twice := taken[name]; twice && name != "" {
			return nil, table.Problem{Line: header.Line, Column: i + 1, Message: fmt.Sprintf(
				"%q means the same as %q in column %d: rename one of them", text, header.Cells[first], first+1)}
		}
		taken[name] = i
	}
	if _, found := c.known["designation"]; !found {
		return nil, table.Problem{Line: header.Line, Message: "no column is headed `designation`, `обозначение` or `децимальный номер`"}
	}
	var err error
	if c.label, err = c.vocabulary.id("label", label); err != nil {
		return nil, fmt.Errorf("--label: %w", err)
	}
	return c, nil
}

// fold is the form in which headers, and the ids and names in cells, are compared.
func fold(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), " ")) }
