package transfer

import (
	"cmp"
	"slices"

	"dopusk/classify"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/input"
)

// What a column can be, other than a member of the card.
const (
	asField = "field"
	skipped = "skip"
)

// columnNames are all that a column can be.
var columnNames = []string{"designation", "title", "products", "label", "status", "replaced_by", "type", "section", "class", "as_typed", asField, skipped}

// designationHeaders are those by which the header's row is found.
var designationHeaders = []string{"designation", "обозначение", "децимальный номер", "обозначение документа"}

// longHeaders count only when no other column is that member. So a card may have a field of such a name.
var longHeaders = map[string]string{"обозначение документа": "designation", "наименование документа": "title"}

// nameColumns tells what each column is. With a [table.Problem] it still tells what it can.
func nameColumns(header table.Row, given []table.Column) (names []string, err error) {
	names, err = table.Named(header, given)
	chosen := slices.Clone(names)
	for i, text := range header.Cells {
		member := input.MemberOf(text)
		switch {
		case names[i] == asField && member != "":
			err = cmp.Or[error](err, problemAt(header.Line, i+1, message.New("import.NotAField", text)))
		case names[i] != "", member == "":
		case slices.Contains(chosen, member):
			names[i] = skipped
		default:
			names[i] = member
		}
	}
	for i, text := range header.Cells {
		if member := longHeaders[table.Fold(text)]; names[i] == "" && !slices.Contains(names, member) {
			names[i] = member
		}
	}
	for i := range names {
		names[i] = cmp.Or(names[i], asField)
	}
	return names, cmp.Or(err, checkNames(header, names))
}

func checkNames(header table.Row, names []string) error {
	taken := map[[2]string]int{}
	for i, text := range header.Cells {
		key := [2]string{names[i]}
		if names[i] == asField {
			key[1] = text
		}
		if first, twice := taken[key]; twice && text != "" && names[i] != skipped {
			return problemAt(header.Line, i+1, message.New("import.SameHeaders", text, header.Cells[first], first+1))
		}
		taken[key] = i
	}
	column := slices.Index(names, "designation")
	if column == absent {
		return problemAt(header.Line, 0, message.New("import.NoDesignationColumn"))
	}
	if text := header.Cells[column]; input.CheckDesignation(text) == nil && classify.Parse(text).System != classify.Unknown {
		return problemAt(header.Line, column+1, message.New("import.CardAsHeader", text))
	}
	return nil
}

// A Sample is the top of a table, for a person to say which column is which.
type Sample struct {
	Columns []SampleColumn
	Rows    [][]string
}

// A SampleColumn is a header, with what the import takes it for, and what it may be told to.
type SampleColumn struct {
	table.Column
	Choices []string
}

const sampleRows, sampleColumns, sampleRunes = 5, 256, 80

func sampleOf(t *table.Table, given []table.Column) *Sample {
	names, _ := nameColumns(t.Header, given) // the import reports the problem
	rows := t.Peek(sampleRows)
	s := &Sample{Rows: make([][]string, len(rows))}
	for i, header := range t.Header.Cells {
		if header == "" || len(s.Columns) == sampleColumns {
			continue
		}
		s.Columns = append(s.Columns, SampleColumn{table.Column{Name: names[i], Header: header}, slices.DeleteFunc(slices.Clone(columnNames), func(name string) bool {
			return name != names[i] && (name == "as_typed" || name == asField && input.MemberOf(header) != "")
		})})
		for n, row := range rows {
			s.Rows[n] = append(s.Rows[n], clip(row.Cells[i], sampleRunes))
		}
	}
	return s
}

func clip(text string, runes int) string {
	for i := range text {
		if runes--; runes < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
