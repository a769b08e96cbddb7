package transfer

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/scratch"
	"dopusk/server/internal/postgres"
)

// postgresFormat is a psql script that fills the table which a SQL filter speaks of.
const postgresFormat table.Format = "postgres"

// Export writes every card, and returns their number. [Service.Import] reads a CSV or XLSX table back as the same
// cards, so those hold only what people gave: what the rules work out would come back as corrections by hand.
func (s *Service) Export(ctx context.Context, out io.Writer, format table.Format, progress core.Progress) (cards int, err error) {
	v, err := s.View(ctx)
	if err == nil {
		err = s.RecordEvent("export", core.Caller{}, v, "cards", strconv.Itoa(v.Cards.Len()))
	}
	if err != nil {
		return 0, err
	}
	return core.Unless(v.Cards.Len(), scratch.Buffer(s.Scratch, out, func(file io.Writer) error {
		if format == postgresFormat {
			return exportScript(ctx, v, file, progress)
		}
		return table.Write(file, format, s.Scratch, func(row func([]string) error) error { return exportRows(ctx, v.Cards, row, progress) })
	}))
}

func exportEach(ctx context.Context, cards *catalog.Snapshot, progress core.Progress, write func(*catalog.Card) error) error {
	done := 0
	return cards.Each(ctx, func(card *catalog.Card) error {
		if done++; done%core.ProgressEvery == 0 {
			core.Tell(progress, "writing", int64(done), int64(cards.Len()))
		}
		return write(card)
	})
}

func exportScript(ctx context.Context, v *core.View, out io.Writer, progress core.Progress) error {
	return postgres.WriteScript(out, func(add func(postgres.Card) error) error {
		return exportEach(ctx, v.Cards, progress, func(card *catalog.Card) error {
			return add(postgres.Card{Document: v.Model.Classify(card.Document), Title: card.Title})
		})
	})
}

func exportRows(ctx context.Context, cards *catalog.Snapshot, row func([]string) error, progress core.Progress) error {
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
	asTyped, status, replacedBy bool
	fields                      []string
}

func findExportLayout(ctx context.Context, cards *catalog.Snapshot) (l exportLayout, err error) {
	fields := map[string]bool{}
	err = cards.Each(ctx, func(card *catalog.Card) error {
		l.asTyped = l.asTyped || card.AsTyped != ""
		l.status = l.status || card.Status.OrActive() != access.Active
		l.replacedBy = l.replacedBy || card.ReplacedBy != ""
		for name := range card.Fields {
			fields[name] = true
		}
		return nil
	})
	l.fields = slices.Sorted(maps.Keys(fields))
	return l, err
}

func (l exportLayout) header() []string {
	header := []string{"designation", "title", "products", "label", "type", "section", "class"}
	if l.status {
		header = append(header, "card_status")
	}
	if l.replacedBy {
		header = append(header, "replaced_by")
	}
	header = append(header, l.fields...)
	if l.asTyped {
		header = append(header, "as_typed")
	}
	return header
}

func (l exportLayout) cells(card *catalog.Card) []string {
	cells := []string{card.Designation, card.Title, strings.Join(card.Products, "|"), card.Label, card.Type, card.Section, card.Class}
	if l.status {
		cells = append(cells, string(card.Status.OrActive()))
	}
	if l.replacedBy {
		cells = append(cells, card.ReplacedBy)
	}
	for _, name := range l.fields {
		cells = append(cells, card.Fields[name])
	}
	if l.asTyped {
		cells = append(cells, card.AsTyped)
	}
	return cells
}
