package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/cardlog"
	"dopusk/server/internal/stores/cluster/pg"
)

// A cardRow has the columns of dopusk.card_rows that follow from a record.
type cardRow struct {
	Designation string        `json:"designation"`
	Title       string        `json:"title"`
	Products    []string      `json:"products"`
	Type        string        `json:"type"`
	Section     string        `json:"section"`
	Class       string        `json:"class"`
	Label       string        `json:"label"`
	Status      access.Status `json:"status"`
}

// rowOf leaves the card unclassified if there is no model. The first rules to come into force then classify it.
func rowOf(e cardlog.Entry, model *access.Model) (cardRow, error) {
	card, err := catalog.CardOf(e)
	if err != nil {
		return cardRow{}, err
	}
	d := card.Document
	if model != nil {
		d = model.Classify(d)
	}
	title := strings.ToValidUTF8(strings.ReplaceAll(card.Title, "\x00", "\uFFFD"), "\uFFFD") // text cannot hold those, and the record keeps them
	return cardRow{card.Designation, title, append([]string{}, d.Products...), d.Type, d.Section, d.Class, d.Label, d.Status.OrActive()}, nil
}

// pageRows is how many cards one statement reads or deletes.
const pageRows = 10_000

var errSilent = errors.New("it has stopped answering")

// reclassified runs reclassify and then last in one transaction. That may take long, so it is each page that has a deadline.
func (r *replica) reclassified(ctx context.Context, model *access.Model, from, where string, last func(context.Context, pgx.Tx) error) error {
	const pagePatience = 2 * pg.Patience
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(pagePatience, func() { cancel(errSilent) })
	defer silence.Stop()
	err := pgx.BeginFunc(ctx, r.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, pg.GiveUpIfStalled); err != nil {
			return err
		}
		if err := reclassify(ctx, tx, model, from, where, func() { silence.Reset(pagePatience) }); err != nil {
			return err
		}
		return last(ctx, tx)
	})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// reclassify brings the rows of a table or a view that meet a condition in line with the model.
func reclassify(ctx context.Context, tx pgx.Tx, model *access.Model, from, where string, pageDone func()) error {
	for after, more := "", true; more; pageDone() {
		var changed []json.RawMessage
		var was cardRow
		var batch int64
		var record []byte
		rows, _ := tx.Query(ctx, `SELECT designation, batch, record, products, type, section, class FROM dopusk.`+from+`
			WHERE designation > $1 AND `+where+` ORDER BY designation LIMIT $2`, after, pageRows) // ForEachRow tells of an error
		read, err := pgx.ForEachRow(rows, []any{&after, &batch, &record, &was.Products, &was.Type, &was.Section, &was.Class}, func() error {
			now, err := rowOf(cardlog.Entry{Key: []byte(after), Record: record}, model)
			if err != nil || slices.Equal(now.Products, was.Products) && now.Type == was.Type && now.Section == was.Section && now.Class == was.Class {
				return err
			}
			text, err := json.Marshal(struct {
				cardRow
				Batch int64 `json:"batch"`
			}{now, batch})
			changed = append(changed, text)
			return err
		})
		if more = read.RowsAffected() == pageRows; err == nil && changed != nil {
			_, err = tx.Exec(ctx, `UPDATE dopusk.card_rows r SET products = n.products, type = n.type, section = n.section, class = n.class
				FROM jsonb_populate_recordset(NULL::dopusk.card_rows, $1) n WHERE r.designation = n.designation AND r.batch = n.batch`, changed)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
