package reference

import (
	"encoding/csv"
	"errors"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
)

// WriteCards writes the card table to a file as UTF-8 CSV, in the order of Cards.
func (e *Enterprise) WriteCards(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(e.encodeCards(file), file.Close())
}

func (e *Enterprise) encodeCards(w io.Writer) error {
	table := csv.NewWriter(w)
	header, fields := []string{"designation", "title", "products", "label", "type", "section", "class", "card_status"}, e.fieldNames()
	replaces := slices.ContainsFunc(e.Cards, func(c Card) bool { return c.ReplacedBy != "" })
	if replaces {
		header = append(header, "replaced_by")
	}
	if err := table.Write(append(header, fields...)); err != nil {
		return err
	}
	for _, c := range e.Cards {
		row := []string{
			c.Designation, c.Title, strings.Join(c.Products, "|"), c.Label,
			c.Corrected.Type, c.Corrected.Section, c.Corrected.Class, c.Status,
		}
		if replaces {
			row = append(row, c.ReplacedBy)
		}
		for _, name := range fields {
			row = append(row, c.Fields[name])
		}
		if err := table.Write(row); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

func (e *Enterprise) fieldNames() []string {
	names := map[string]string{}
	for _, c := range e.Cards {
		maps.Copy(names, c.Fields)
	}
	return slices.Sorted(maps.Keys(names))
}
