package archive

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/server/internal/postgres"
)

// postgresFormat is a psql script that fills the table which [Archive.Filter] speaks of.
const postgresFormat table.Format = "postgres"

// Export writes every card, and returns their number. [Archive.Import] reads a CSV or XLSX table back as the same
// cards, so those hold only what people gave: what the rules work out would come back as corrections by hand.
func (a *Archive) Export(ctx context.Context, out io.Writer, format table.Format, progress Progress) (cards int, err error) {
	file, err := reading(ctx, a, func(v *view) (scratchFile, error) {
		if err := a.recordDeed("export", Caller{}, v, "cards", strconv.Itoa(v.cards.Len())); err != nil {
			return scratchFile{}, err
		}
		file, err := a.folder.newScratchFile() // so that a slow reader holds nothing up, and gets all or nothing
		if err != nil {
			return file, err
		}
		cards = v.cards.Len()
		if format == postgresFormat {
			err = v.exportScript(ctx, file, progress)
		} else {
			err = table.Write(file, format, a.folder.scratch(), func(row func([]string) error) error {
				return exportRows(ctx, v.cards, row, progress)
			})
		}
		if err != nil {
			file.discard()
		}
		return file, err
	})
	if err != nil {
		return 0, err
	}
	defer file.discard()
	if _, err = file.Seek(0, io.SeekStart); err == nil {
		_, err = io.Copy(out, file)
	}
	return cards, err
}

func exportEach(ctx context.Context, cards *catalog.Snapshot, progress Progress, write func(*catalog.Card) error) error {
	done := 0
	return cards.Each(ctx, func(card *catalog.Card) error {
		if done++; done%progressEvery == 0 {
			progress.tell("writing", int64(done), int64(cards.Len()))
		}
		return write(card)
	})
}

func (v *view) exportScript(ctx context.Context, out io.Writer, progress Progress) error {
	return postgres.WriteScript(out, func(add func(postgres.Card) error) error {
		return exportEach(ctx, v.cards, progress, func(card *catalog.Card) error {
			return add(postgres.Card{Document: v.Model.Classify(card.Document), Title: card.Title})
		})
	})
}

func exportRows(ctx context.Context, cards *catalog.Snapshot, row func([]string) error, progress Progress) error {
	layout, err := findExportLayout(ctx, cards)
	if err != nil {
		return err
	}
	if err := row(layout.header()); err != nil {
		return err
	}
	return exportEach(ctx, cards, progress, func(card *catalog.Card) error {
		if i := slices.IndexFunc(card.Products, func(id string) bool { return strings.Contains(id, "|") }); i >= 0 {
			return fmt.Errorf("%s has the product %q, but in a table a bar parts one product from the next", card.Designation, card.Products[i])
		}
		return row(layout.cells(card))
	})
}

// An exportLayout is the columns that depend on the cards.
type exportLayout struct {
	asTyped bool
	fields  []string
}

func findExportLayout(ctx context.Context, cards *catalog.Snapshot) (l exportLayout, err error) {
	fields := map[string]bool{}
	err = cards.Each(ctx, func(card *catalog.Card) error {
		l.asTyped = l.asTyped || card.AsTyped != ""
		for name := range card.Fields {
			fields[name] = true
		}
		return nil
	})
	l.fields = slices.Sorted(maps.Keys(fields))
	return l, err
}

func (l exportLayout) header() []string {
	header := append([]string{"designation", "title", "products", "label", "type", "section", "class"}, l.fields...)
	if l.asTyped {
		header = append(header, "as_typed")
	}
	return header
}

func (l exportLayout) cells(card *catalog.Card) []string {
	cells := []string{card.Designation, card.Title, strings.Join(card.Products, "|"), card.Label, card.Type, card.Section, card.Class}
	for _, name := range l.fields {
		cells = append(cells, card.Fields[name])
	}
	if l.asTyped {
		cells = append(cells, card.AsTyped)
	}
	return cells
}
