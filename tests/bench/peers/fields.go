package peers

import (
	"context"

	"github.com/jackc/pgx/v5"
)

// The table is made anew, with only the columns and indexes that its searches use. A B-tree finds the start
// of a designation quicker than trigrams do.
const addFields = `
CREATE TABLE fielded AS SELECT ` + columns + `,
	to_tsvector('russian', translate(title || ' ' || fields, 'Ёё', 'Ее')) AS stems, translate(designation, '. -', '') AS joined
	FROM cards JOIN fields USING (designation) ORDER BY designation;
DROP TABLE cards, fields;
ALTER TABLE fielded RENAME TO cards;
ALTER TABLE cards ADD PRIMARY KEY (designation), ALTER stems SET STATISTICS 1000;
CREATE INDEX ON cards (type, section);
CREATE INDEX ON cards USING gin (products);
CREATE INDEX ON cards USING gin (stems);
CREATE INDEX ON cards (joined)`

// AddFields takes rows of a designation and the text of its card's fields.
// Afterwards a [Request] may have Text or Joined, and no longer Words or Part.
func (p *Postgres) AddFields(ctx context.Context, rows pgx.CopyFromSource) error {
	if _, err := p.db.Exec(ctx, `CREATE TABLE fields (designation text COLLATE "C", fields text)`); err != nil {
		return err
	}
	if _, err := p.db.CopyFrom(ctx, pgx.Identifier{"fields"}, []string{"designation", "fields"}, rows); err != nil {
		return err
	}
	if _, err := p.db.Exec(ctx, addFields); err != nil {
		return err
	}
	return p.settle(ctx)
}
