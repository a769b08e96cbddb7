package reference

import (
	"encoding/csv"
	"errors"
	"io"
	"os"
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
	if err := table.Write([]string{"designation", "title", "products", "label", "type", "section", "class", "card_status"}); err != nil {
		return err
	}
	for _, c := range e.Cards {
		row := []string{
			c.Designation, c.Title, strings.Join(c.Products, "|"), c.Label,
			c.Corrected.Type, c.Corrected.Section, c.Corrected.Class, c.Status,
		}
		if err := table.Write(row); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}
