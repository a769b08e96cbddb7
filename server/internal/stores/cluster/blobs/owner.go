package blobs

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"dopusk/server/internal/stores/cluster/pg"
)

// A marker is an empty file, dopusk-owner.DATABASE.PLACE.INSTANCE. All that it says is in its name, so that of two
// processes that make one at once neither overwrites the other's, also where S3 has no conditional writes.
const markerStart = "dopusk-owner."

// An owner is what a database says of its place.
type owner struct {
	ID       string
	Marker   string // empty until it has a place
	Instance string // differs in a copy that was made from a dump
}

// readOwner returns the zero owner for a database with no schema.
func readOwner(ctx context.Context, pool pg.Pool) (owner, error) {
	rows, err := query(ctx, pool, pgx.RowTo[bool], `SELECT true FROM pg_tables WHERE schemaname = 'dopusk' AND tablename = 'blob_owner'`)
	if len(rows) == 0 {
		return owner{}, err
	}
	owners, err := query(ctx, pool, pgx.RowToStructByPos[owner], `SELECT id::text, coalesce(marker, ''), system_identifier || '-' || d.oid
		FROM dopusk.blob_owner, pg_control_system(), pg_database d WHERE datname = current_database()`)
	if err == nil && len(owners) != 1 {
		err = errors.New("dopusk.blob_owner is damaged: it must have one row")
	}
	if err != nil {
		return owner{}, err
	}
	return owners[0], nil
}

// look fails unless the place is the database's own, or both are free.
func (p *Place) look(ctx context.Context, pool pg.Pool) (o owner, markers []string, err error) {
	for range 2 {
		if o, err = readOwner(ctx, pool); err != nil {
			return o, nil, err
		}
		if markers, err = p.list(ctx, markerStart); err != nil {
			return o, nil, err
		}
		if o.ID != "" || len(markers) == 0 { // or else another process may have made both the schema and a marker meanwhile
			break
		}
	}
	return o, markers, p.judge(o, markers)
}

func (p *Place) judge(o owner, markers []string) error {
	hasOwn := slices.ContainsFunc(markers, func(m string) bool { return strings.HasPrefix(m, o.Marker+".") })
	switch {
	case hasOwn: // any other is of a process that lost a race, and died before it could take its marker back
		return nil
	case slices.ContainsFunc(markers, func(m string) bool { return !strings.HasPrefix(m, markerStart+o.ID+".") }):
		return fmt.Errorf("%s holds the files of another database: name this database's own place, or an empty one for a new database", p.location)
	case o.Marker != "":
		return fmt.Errorf("%s is not where this database keeps its files: that place has a file named %s.*", p.location, o.Marker)
	}
	return nil
}

// tie marks the place, and only then looks for other markers: so of two databases at most one gets it.
func (s *store) tie(ctx context.Context) error {
	o, _, err := s.look(ctx, s.pool)
	if err != nil || o.Marker != "" {
		return err
	}
	marker := markerStart + o.ID + "." + newSuffix()
	name := marker + "." + o.Instance
	if err := s.put(ctx, name, strings.NewReader(""), 0); err != nil {
		return err
	}
	if _, _, err = s.look(ctx, s.pool); err == nil {
		if rows, err := s.exec(ctx, `UPDATE dopusk.blob_owner SET marker = $1 WHERE marker IS NULL`, marker); err != nil || rows > 0 {
			return err
		}
		err = s.checkOurs(ctx)
	}
	_ = s.remove(ctx, name) // it does no harm if it stays
	return err
}

func newSuffix() string { return strings.ToLower(rand.Text()[:12]) }

func (s *store) checkOurs(ctx context.Context) error {
	_, _, err := s.look(ctx, s.pool)
	return err
}

// ready checks a place that was down at the start.
func (s *store) ready(ctx context.Context) error {
	if s.isOurs.Load() {
		return nil
	}
	err := s.checkOurs(ctx)
	s.isOurs.Store(err == nil)
	return unsure(err)
}

// checkMayPrune refuses a copy of the database, which knows nothing of the cards that the original has got since.
func (s *store) checkMayPrune(ctx context.Context) error {
	o, markers, err := s.look(ctx, s.pool)
	if name := o.Marker + "." + o.Instance; err == nil && !slices.Contains(markers, name) {
		return fmt.Errorf("nothing is pruned, because this database is a copy of the one that %s belongs to: "+
			"if no other database uses that place any more, make an empty file %s there", s.location, name)
	}
	return unsure(err)
}
