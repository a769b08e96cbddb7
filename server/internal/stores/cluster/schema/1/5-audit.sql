-- The audit log: a chain of records for each server, and one for the commands.
CREATE TABLE dopusk.audit_chains (
	name   text COLLATE "C" PRIMARY KEY,
	seq    bigint NOT NULL DEFAULT 0,  -- with hash, the last record
	hash   text DEFAULT '',            -- null if the chain came from a folder that had lost its head
	length bigint NOT NULL DEFAULT 0,  -- in lines, which differs from seq only if the chain is damaged
	sealed bigint NOT NULL DEFAULT 0   -- so many of them are in blocks, and the rest in pieces
) WITH (fillfactor = 10);

-- A block never changes.
CREATE TABLE dopusk.audit_blocks (
	chain  text COLLATE "C",
	first  bigint,
	oldest bigint NOT NULL,    -- microseconds since 1970
	newest bigint NOT NULL,
	words  bigint[] NOT NULL,  -- a Bloom filter of the users, apps, documents and events
	lines  bytea NOT NULL,     -- Zstandard
	PRIMARY KEY (chain, first)
);
ALTER TABLE dopusk.audit_blocks ALTER words SET STORAGE EXTERNAL, ALTER lines SET STORAGE EXTERNAL;
CREATE INDEX ON dopusk.audit_blocks (oldest);
CREATE INDEX ON dopusk.audit_blocks (newest);

-- The last lines of each chain, as they came, until there are enough for a block.
CREATE TABLE dopusk.audit_pieces (
	chain text COLLATE "C",
	first bigint,
	lines bytea NOT NULL,
	PRIMARY KEY (chain, first)
);
ALTER TABLE dopusk.audit_pieces ALTER lines SET STORAGE EXTERNAL;
