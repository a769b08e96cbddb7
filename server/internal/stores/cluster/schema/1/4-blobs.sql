-- The contents of files. A content that is pruned and uploaded again gets another suffix, so a late deletion cannot hit it.
CREATE TABLE dopusk.blobs (
	hash   text COLLATE "C" PRIMARY KEY,
	suffix text NOT NULL,     -- of its name in the bucket or the folder
	kept   boolean NOT NULL,  -- false until it has been written whole
	stamp  uuid NOT NULL      -- each upload changes it, and a prune deletes only the row that it saw
);

-- Contents that are pruned, and may still have to be deleted from the bucket or the folder.
CREATE TABLE dopusk.blob_trash (
	hash   text,
	suffix text,
	PRIMARY KEY (hash, suffix)
);

-- The uploads that are open. A claim with no hash is a backup's or a check's hold on all contents.
CREATE TABLE dopusk.blob_claims (
	id      uuid PRIMARY KEY,
	hash    text COLLATE "C",
	renewed timestamptz NOT NULL DEFAULT now()
);

-- One row, which ties this database to one bucket or folder.
CREATE TABLE dopusk.blob_owner (
	id     uuid NOT NULL,
	marker text  -- the name of an empty file there; null until the first start
);
INSERT INTO dopusk.blob_owner VALUES (gen_random_uuid(), NULL);
