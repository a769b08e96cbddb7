-- The limits on guessing passwords. They are outside the log of commits, which strangers must not be able to fill.
-- A restart of a single server forgets them too, so a crash or a fail-over may.
CREATE UNLOGGED TABLE dopusk.attempts (
	key     bigint PRIMARY KEY,
	full_at timestamptz NOT NULL  -- when the whole burst is available again
);
CREATE INDEX attempts_by_time ON dopusk.attempts (full_at);

-- Where each user's right password last came from.
CREATE TABLE dopusk.homes (login bytea PRIMARY KEY, network text NOT NULL);

-- The hashes of the Kerberos authenticators that were accepted lately.
CREATE TABLE dopusk.proofs (hash bytea PRIMARY KEY, shown timestamptz NOT NULL);
CREATE INDEX proofs_by_time ON dopusk.proofs (shown);

-- These are functions so that each is one statement, in which a server that stalls cannot keep the lock.
CREATE FUNCTION dopusk.take_attempt(moment timestamptz, keys bigint[], bursts int[], periods interval[], room int) RETURNS boolean
LANGUAGE plpgsql AS $$ BEGIN
	PERFORM pg_advisory_xact_lock(x'646f707500000010'::bigint);
	IF EXISTS (SELECT FROM unnest(keys, bursts, periods) AS l (key, burst, period) JOIN dopusk.attempts USING (key)
		WHERE full_at - moment > (burst - 1) * period) THEN
		RETURN false;
	END IF;
	DELETE FROM dopusk.attempts WHERE full_at <= moment;
	IF (SELECT count(*) FROM dopusk.attempts) >= room THEN
		DELETE FROM dopusk.attempts WHERE key IN (SELECT key FROM dopusk.attempts ORDER BY full_at DESC OFFSET room / 2);
	END IF;
	INSERT INTO dopusk.attempts AS a SELECT key, moment + period FROM unnest(keys, periods) AS l (key, period)
		ON CONFLICT (key) DO UPDATE SET full_at = a.full_at + (excluded.full_at - moment);
	RETURN true;
END $$;

CREATE FUNCTION dopusk.forgive_attempt(keys bigint[], periods interval[], who bytea, place text) RETURNS void
LANGUAGE plpgsql AS $$ BEGIN
	PERFORM pg_advisory_xact_lock(x'646f707500000010'::bigint);
	DELETE FROM dopusk.attempts WHERE key = keys[1];
	UPDATE dopusk.attempts a SET full_at = full_at - period FROM unnest(keys, periods) AS l (key, period) WHERE a.key = l.key;
	INSERT INTO dopusk.homes AS h VALUES (who, place) ON CONFLICT (login) DO UPDATE SET network = place WHERE h.network <> place;
END $$;
