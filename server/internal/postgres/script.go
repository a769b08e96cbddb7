package postgres

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"dopusk/data/access"
)

// The table is emptied and not dropped, so that the grants and views on it outlive a second run.
// The status is added apart, because a table that an earlier release made lacks it.
// Indexes are built after the rows are in, which is faster than keeping them up meanwhile.
const scriptHead = `-- The catalog of dopusk. Run it with: psql -X -f FILE
\set ON_ERROR_STOP on
SET client_encoding = 'UTF8';
BEGIN;
SET LOCAL client_min_messages = warning;
CREATE TABLE IF NOT EXISTS cards (
	designation text COLLATE "C" PRIMARY KEY,
	title text NOT NULL,
	products text[] NOT NULL,
	type text NOT NULL,
	section text NOT NULL,
	class text NOT NULL,
	label text NOT NULL
);
TRUNCATE cards;
ALTER TABLE cards ADD COLUMN IF NOT EXISTS status text NOT NULL DEFAULT 'active';
DROP INDEX IF EXISTS cards_by_products, cards_by_type, cards_by_section, cards_by_class, cards_by_label, cards_by_status;
COPY cards (designation, title, products, type, section, class, label, status) FROM stdin;
`

const scriptTail = `\.
CREATE INDEX cards_by_products ON cards USING gin (products);
CREATE INDEX cards_by_type ON cards (type);
CREATE INDEX cards_by_section ON cards (section);
CREATE INDEX cards_by_class ON cards (class);
CREATE INDEX cards_by_label ON cards (label);
CREATE INDEX cards_by_status ON cards (status);
ANALYZE cards;
COMMIT;
`

var (
	inCopy  = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`)
	inArray = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
)

// A Card is a classified document with its title.
type Card struct {
	access.Document
	Title string
}

// WriteScript writes a psql script that makes the table `cards` hold just the cards that fill gives.
func WriteScript(out io.Writer, fill func(add func(Card) error) error) error {
	w := bufio.NewWriter(out) // it keeps its first error for Flush
	fmt.Fprint(w, scriptHead)
	if err := fill(func(c Card) error { return writeCard(w, c) }); err != nil {
		return err
	}
	fmt.Fprint(w, scriptTail)
	return w.Flush()
}

func writeCard(w *bufio.Writer, c Card) error {
	cells := []string{c.Designation, c.Title, array(c.Products), c.Type, c.Section, c.Class, c.Label, string(c.Status.OrActive())}
	for i, cell := range cells {
		if strings.Contains(cell, "\x00") {
			return fmt.Errorf("the card %q has the character U+0000, which PostgreSQL cannot store", c.Designation)
		}
		cells[i] = inCopy.Replace(cell)
	}
	_, err := w.WriteString(strings.Join(cells, "\t") + "\n")
	return err
}

// array quotes every item, or one spelt NULL would be no text.
func array(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = `"` + inArray.Replace(item) + `"`
	}
	return "{" + strings.Join(quoted, ",") + "}"
}
