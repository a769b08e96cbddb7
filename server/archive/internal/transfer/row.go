package transfer

import (
	"cmp"
	"maps"
	"slices"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/input"
)

// card returns the card that the rows of one designation ask for, or a problem for each bad row.
func (c *columns) card(designation string, rows []table.Row, stored *catalog.Card) (card *catalog.Card, problems []table.Problem) {
	start := catalog.Card{}
	if stored != nil {
		start = *stored
	} else if start.Designation = designation; rows[0].Cells[c.known.designation] != designation {
		start.AsTyped = rows[0].Cells[c.known.designation]
	}
	firstLine := 0
	for _, row := range rows {
		next := start
		column, err := c.apply(row.Cells, &next)
		if err == nil && stored != nil {
			c.keepWorkedOut(stored, &next)
		}
		switch {
		case err != nil:
			problems = append(problems, problemAt(row.Line, column+1, err))
		case card == nil:
			card, firstLine = &next, row.Line
		case !card.Equal(&next):
			problems = append(problems, problemAt(row.Line, c.known.designation+1, message.New("import.RowsDisagree", firstLine, designation)))
		}
	}
	return card, problems
}

// apply lays one row over a card: an absent column keeps its value, and an empty cell clears it.
// With an error it returns the column at fault, which may be absent.
func (c *columns) apply(cells []string, card *catalog.Card) (column int, err error) {
	if column := c.known.title; column != absent {
		card.Title = cells[column]
	}
	if column := c.known.asTyped; column != absent {
		if card.AsTyped, err = spelling(cmp.Or(cells[column], cells[c.known.designation]), card.Designation); err != nil {
			return column, err
		}
	}
	if column := c.known.products; column != absent {
		if card.Products, err = c.vocabulary.products(cells[column], card.Products); err != nil {
			return column, err
		}
	}
	for _, correction := range [...]struct {
		kind   string
		column int
		id     *string
	}{{"type", c.known.typeID, &card.Type}, {"section", c.known.section, &card.Section}, {"class", c.known.class, &card.Class}} {
		if column := correction.column; column != absent {
			if *correction.id, err = c.vocabulary.id(correction.kind, cells[column]); err != nil {
				return column, err
			}
		}
	}
	if column := c.known.status; column != absent {
		if card.Status, err = statusOf(cells[column]); err != nil {
			return column, err
		}
	}
	if column := c.known.replacedBy; column != absent {
		if card.ReplacedBy, err = input.Replacement(cells[column]); err != nil {
			return column, err
		}
	}
	if column, err := c.applyLabel(cells, card); err != nil {
		return column, err
	}
	return c.applyFields(cells, card)
}

// keepWorkedOut leaves to the rules what a row only repeats after them, as a listing that was saved does.
func (c *columns) keepWorkedOut(stored, card *catalog.Card) {
	if card.Type == stored.Type && card.Section == stored.Section && card.Class == stored.Class && slices.Equal(card.Products, stored.Products) {
		return
	}
	model := c.vocabulary.model
	auto := model.Classify(access.Document{Designation: card.Designation})
	if c.known.products != absent {
		card.Products = slices.DeleteFunc(card.Products, func(id string) bool {
			return slices.Contains(auto.Products, id) && !slices.Contains(stored.Products, id)
		})
	}
	if stored.Type == "" && card.Type == auto.Type {
		card.Type = ""
	}
	if stored.Section == "" && card.Section == auto.Section {
		card.Section = ""
	}
	if stored.Class == "" && card.Class == model.Classifier.Types[cmp.Or(card.Type, auto.Type)].Class {
		card.Class = ""
	}
}

// spelling returns nothing for the normal form itself.
func spelling(typed, designation string) (string, error) {
	if typed == designation {
		return "", nil
	}
	if classify.Parse(typed).Normal != designation {
		return "", message.New("import.BadSpelling", typed, designation)
	}
	return typed, input.CheckDesignation(typed)
}

func (c *columns) applyLabel(cells []string, card *catalog.Card) (column int, err error) {
	label := ""
	if column = c.known.label; column != absent {
		if label, err = c.vocabulary.id("label", cells[column]); err != nil {
			return column, err
		}
	}
	switch card.Label = cmp.Or(card.Label, label, c.label); {
	case card.Label == "":
		err = errNoLabel
	case label != "" && label != card.Label:
		err = message.New("import.LabelDiffers", card.Label)
	}
	return column, err
}

var errNoLabel error = message.New("import.NoLabel")

func (c *columns) applyFields(cells []string, card *catalog.Card) (column int, err error) {
	if len(c.fields) == 0 {
		return 0, nil
	}
	stored := card.Fields
	card.Fields = make(map[string]string, len(c.fields))
	maps.Copy(card.Fields, stored)
	for _, field := range c.fields {
		column := field.column
		name, err := field.nameAmong(stored, c.headers[column])
		switch {
		case err != nil:
			return column, err
		case cells[column] == "":
			delete(card.Fields, name)
		case name == "":
			return column, message.New("table.CellWithoutHeader")
		default:
			card.Fields[name] = cells[column]
		}
	}
	return 0, nil
}

// nameAmong returns the name under which a card has this column's field, or else the header.
func (f fieldColumn) nameAmong(stored map[string]string, header string) (string, error) {
	if _, exact := stored[header]; exact || f.folded == "" {
		return header, nil
	}
	found := ""
	for name := range stored {
		if table.Fold(name) != f.folded {
			continue
		}
		if found != "" {
			return "", message.New("import.AmbiguousField", min(found, name), max(found, name))
		}
		found = name
	}
	return cmp.Or(found, header), nil
}
