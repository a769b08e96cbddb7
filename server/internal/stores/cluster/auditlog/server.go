package auditlog

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

const (
	// shipEvery is how long a record that nobody waits for stays on this machine alone.
	shipEvery = 200 * time.Millisecond
	// checkEvery is how soon a server with no new records sees that the database has lost some.
	checkEvery = 5 * time.Second
)

// server is a server's log. Its spool has a folder for its chain, named after that.
type server struct {
	tables
	Options
	stop    context.CancelFunc
	stopped sync.WaitGroup

	turn    chan struct{} // held by who ships, and taken before mu
	settled bool          // the last shipping succeeded, so no record is halfway from one chain to another
	older   []*shipper    // of chains that were left, and may have lines to ship

	mu      sync.RWMutex // written only to change the chain
	current *shipper
}

var chainName = regexp.MustCompile(`^server-[a-z0-9-]{1,90}$`)

func openServer(t tables, o Options) (*server, error) {
	o.Log = cmp.Or(o.Log, slog.Default())
	s := &server{tables: t, Options: o, turn: make(chan struct{}, 1)}
	entries, err := os.ReadDir(o.Spool)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the audit log cannot be read: %w", err)
	}
	var names []string
	for _, entry := range entries {
		if entry.IsDir() && chainName.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	if names == nil {
		names = []string{s.newName()}
	}
	for _, name := range names {
		if err := s.begin(name); err != nil {
			return nil, errors.Join(err, s.closeSpools())
		}
	}
	ctx, stop := context.WithCancel(context.Background())
	s.stop = stop
	s.stopped.Go(func() { s.keepShipping(ctx) })
	return s, nil
}

// newName sorts after the names of earlier chains.
func (s *server) newName() string {
	host, _, _ := strings.Cut(strings.ToLower(s.Name), ":")
	host = regexp.MustCompile(`[^a-z0-9]+`).ReplaceAllString(host, "-")
	return fmt.Sprintf("server-%s-%.40s-%s", time.Now().UTC().Format("20060102-150405"), host, strings.ToLower(rand.Text()[:8]))
}

// begin makes the chain the one that takes the records.
func (s *server) begin(chain string) error {
	spool, err := audit.OpenSpool(filepath.Join(s.Spool, chain), s.fileBytes)
	if err != nil {
		return fmt.Errorf("the audit log cannot be written: %w", err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current != nil {
		s.older = append(s.older, s.current)
	}
	s.current = &shipper{tables: s.tables, chain: chain, spool: spool}
	return nil
}

func (s *server) now() *shipper {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.current
}

func (s *server) Append(records ...*audit.Record) error {
	stampWrites(records)
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.current.spool.Append(records...)
}

func (s *server) Writable() bool { return s.now().spool.Writable() }

func (s *server) Ready() error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.current.spool.Ready()
}

// Sync waits for the disk and the database side by side.
func (s *server) Sync() error {
	flushed := make(chan error, 1)
	go func() {
		s.mu.RLock()
		defer s.mu.RUnlock()
		flushed <- s.current.spool.Sync()
	}()
	shipped := s.ship(context.Background(), false)
	return cmp.Or(<-flushed, shipped)
}

func (s *server) Read() (stores.AuditReader, error) {
	if err := s.ship(context.Background(), true); errors.Is(err, stores.ErrUnsure) { // a broken spool must not keep anyone from reading the rest
		return nil, err
	}
	return s.tables.Read()
}

// ship sends all that was appended before it was called. Callers that come together share one statement.
func (s *server) ship(ctx context.Context, check bool) error {
	asked := s.now()
	end := asked.spool.End()
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-time.After(pg.Patience):
		return fmt.Errorf("%w: the database is slow to take the audit records", stores.ErrUnsure)
	}
	if !check && s.settled && asked == s.current && asked.hasShipped(end) {
		return nil
	}
	for s.settled = false; ; {
		if err := s.settleOlder(ctx); err != nil {
			return err
		}
		if err := s.current.ship(ctx, check); !errors.Is(err, errTaken) {
			s.settled = err == nil
			return err
		}
		if err := s.begin(s.newName()); err != nil {
			return err
		}
	}
}

// settleOlder gets the records of the chains that were left into the database, or else into the current chain.
func (s *server) settleOlder(ctx context.Context) error {
	for len(s.older) > 0 {
		old := s.older[0]
		err := old.ship(ctx, true)
		if errors.Is(err, errTaken) {
			s.Log.Warn("the audit chain goes on otherwise in the database, as after a power cut or if the state folder was copied: this server begins another",
				"left", old.chain, "begun", s.current.chain)
			err = old.handOver(ctx, s.current.spool)
		}
		if err != nil {
			return err
		}
		_ = old.spool.Close() // all of it is elsewhere
		s.older = s.older[1:]
		if err := os.RemoveAll(filepath.Join(s.Spool, old.chain)); err != nil {
			return err
		}
	}
	return nil
}

func (s *server) keepShipping(ctx context.Context) {
	ticker := time.NewTicker(shipEvery)
	defer ticker.Stop()
	for round, failing := 0, false; ; round++ {
		err := s.ship(ctx, round%int(checkEvery/shipEvery) == 0)
		if err == nil {
			err = s.now().tidy(ctx, blockLines)
		}
		if err != nil && !failing && ctx.Err() == nil {
			s.Log.Warn("audit records wait in the state folder", "error", err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

// Close leaves to the next start what the database does not take.
func (s *server) Close() error {
	s.stop()
	s.stopped.Wait()
	ctx, cancel := context.WithTimeout(context.Background(), pg.Patience)
	defer cancel()
	if err := s.ship(ctx, false); err != nil {
		s.Log.Warn("audit records stay in the state folder until the next start", "error", err)
	} else {
		_ = s.now().tidy(ctx, 2) // the chain may never go on, and every reader would read its pieces
	}
	s.turn <- struct{}{}
	defer func() { <-s.turn }()
	return s.closeSpools()
}

func (s *server) closeSpools() (err error) {
	for _, each := range append(s.older, s.current) {
		if each != nil {
			err = errors.Join(err, each.spool.Close())
		}
	}
	return err
}
