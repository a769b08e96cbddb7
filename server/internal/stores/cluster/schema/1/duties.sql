-- Work that one server at a time may do, such as sending mail.
CREATE TABLE dopusk.duties (
	name   text PRIMARY KEY,
	holder text NOT NULL,
	until  timestamptz NOT NULL
);
