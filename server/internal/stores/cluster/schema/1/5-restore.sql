-- Has a row from the start of a restore until its one commit.
CREATE TABLE dopusk.restores (started timestamptz NOT NULL DEFAULT now());
