-- An owner who made the schema beforehand need not have the right to make one.
DO $$ BEGIN
	IF to_regnamespace('dopusk') IS NULL THEN CREATE SCHEMA dopusk; END IF;
END $$;

-- One row. Every commit updates it, so commits become visible in the order of their numbers.
CREATE TABLE dopusk.head (
	schema   int NOT NULL,
	seq      bigint NOT NULL,
	stamp    uuid NOT NULL,  -- tells this commit from another with its number, after a restore or a fail-over
	versions jsonb NOT NULL  -- of each part: how many commits it has had
) WITH (fillfactor = 10);

-- The last commits. Each changes one part.
CREATE TABLE dopusk.commits (
	seq     bigint PRIMARY KEY,
	stamp   uuid NOT NULL,
	part    text NOT NULL,
	version bigint NOT NULL,
	batch   bigint NOT NULL,  -- of cards, or 0
	keys    bytea[] NOT NULL,
	vals    bytea[] NOT NULL  -- an empty one is a deletion
);

INSERT INTO dopusk.head VALUES (0, 0, gen_random_uuid(),
	'{"cards": 0, "rules": 0, "tokens": 0, "passwords": 0, "sessions": 0, "suspensions": 0, "requests": 0}');
INSERT INTO dopusk.commits SELECT seq, stamp, '', 0, 0, '{}', '{}' FROM dopusk.head;

-- The tokens, passwords, sessions, suspensions and requests, each as JSON.
CREATE TABLE dopusk.items (
	part  text,
	key   bytea,
	value bytea NOT NULL,
	PRIMARY KEY (part, key)
);

-- One row: the rules in force.
CREATE TABLE dopusk.rules (
	source bytea,         -- JSON; null until there are any
	origin text NOT NULL, -- a hash of the repository and the branch
	draft  boolean NOT NULL DEFAULT false  -- a command gave them before any server had started
);
INSERT INTO dopusk.rules VALUES (NULL, '');

CREATE TABLE dopusk.servers (
	name    text PRIMARY KEY,
	seen    timestamptz NOT NULL,
	reached bigint NOT NULL  -- the sum of the versions of the cards, the rules and the suspensions that it served
);
