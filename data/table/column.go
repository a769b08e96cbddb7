package table

import (
	"fmt"
	"slices"
	"strings"

	"dopusk/internal/message"
)

// A Column says that the column under a header is the one of that name.
type Column struct{ Name, Header string }

// ParseColumns reads texts of the form NAME=HEADER.
func ParseColumns(texts []string) ([]Column, error) {
	var columns []Column
	for _, text := range texts {
		name, header, _ := strings.Cut(text, "=")
		if name = strings.ToLower(strings.TrimSpace(name)); name == "" || Fold(header) == "" {
			return nil, fmt.Errorf("--column takes NAME=HEADER, and %q is not that", text)
		}
		columns = append(columns, Column{name, header})
	}
	return columns, nil
}

// KeyFor returns the header that the columns give the name, or else the usual ones.
func KeyFor(columns []Column, name string, usual []string) []string {
	if i := slices.IndexFunc(columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return []string{Fold(columns[i].Header)}
	}
	return usual
}

// Named returns the name that the columns give each cell of a header, or nothing. The error is a [Problem].
func Named(header Row, columns []Column) ([]string, error) {
	names := make([]string, len(header.Cells))
	for _, c := range columns {
		found, folded, taken := -1, Fold(c.Header), false
		for i, text := range header.Cells {
			switch {
			case Fold(text) != folded:
			case names[i] != "":
				taken = true
			case found < 0, text == c.Header && header.Cells[found] != text:
				found = i
			}
		}
		switch {
		case found >= 0:
			names[found] = c.Name
		case taken:
			return names, fatal(header.Line, "table.NamedTwice", message.New("table.Header", c.Header))
		default:
			return names, fatal(header.Line, "table.NoHeader", message.New("table.Header", c.Header))
		}
	}
	return names, nil
}
