-- A batch is staged out of sight, and its commit changes only its row here. The cards that it replaces are deleted later,
-- and then this row too. So a card whose batch is not here is simply in force.
CREATE TABLE dopusk.batches (
	id        bigint PRIMARY KEY,  -- random, since a restored database would give a number again
	steps     int NOT NULL DEFAULT 0,
	whole     boolean NOT NULL DEFAULT false,  -- it had all its steps when the last was done
	position  bigint,  -- of its commit; null until then
	discarded boolean NOT NULL DEFAULT false,
	touched   timestamptz NOT NULL DEFAULT now()
);

-- The record is the card. The columns after it follow from it and from the rules in force.
CREATE TABLE dopusk.card_rows (
	designation text COLLATE "C",
	batch       bigint,  -- 0 for a single write, which deletes every row in force that it replaces
	record      bytea NOT NULL,
	title       text NOT NULL,
	products    text[] NOT NULL,
	type        text NOT NULL,
	section     text NOT NULL,
	class       text NOT NULL,
	label       text NOT NULL,
	status      text NOT NULL,
	PRIMARY KEY (designation, batch)
);
CREATE INDEX card_rows_by_batch ON dopusk.card_rows (batch, designation);

CREATE VIEW dopusk.stored_cards AS
SELECT r.* FROM dopusk.card_rows r
WHERE r.batch <> ALL (ARRAY(SELECT id FROM dopusk.batches WHERE position IS NULL))
	AND CASE WHEN EXISTS (SELECT FROM dopusk.batches WHERE position IS NOT NULL) THEN NOT EXISTS (
		SELECT FROM dopusk.card_rows later JOIN dopusk.batches b ON b.id = later.batch
		WHERE later.designation = r.designation AND later.batch <> r.batch
			AND b.position > coalesce((SELECT position FROM dopusk.batches WHERE id = r.batch), 0)
	) ELSE true END;

CREATE VIEW dopusk.cards AS
SELECT designation, title, products, type, section, class, label, status FROM dopusk.stored_cards;
