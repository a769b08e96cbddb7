package cluster

import (
	"errors"
	"log/slog"
	"testing"
	"time"

	"dopusk/bundles"
	"dopusk/internal/testing/postgres"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/storetest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A process has a shared state open.
type process struct {
	*stores.State
	replica *replica
}

func join(t *testing.T, database, files string) process {
	t.Helper()
	s, err := Open(Options{Database: database, Files: files, Scratch: t.TempDir(), Log: slog.New(slog.NewTextHandler(t.Output(), nil))})
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return process{s, s.Peers.(*peers).replica}
}

func (p process) hasTokens(t *testing.T, want int) {
	t.Helper()
	_, err := p.Peers.Latest(t.Context())
	if got := p.Tokens.All(); err != nil || len(got) != want {
		t.Fatalf("the tokens are %v, want %d: %v", got, want, err)
	}
}

func TestConformanceThroughPgBouncer(t *testing.T) {
	server := postgres.Start(t)
	through := server.Bouncer(t)
	storetest.Run(t, func(t *testing.T) func() (*stores.State, error) {
		options := Options{Database: through(server.NewURL(t)), Files: t.TempDir(), Spool: t.TempDir(), Scratch: t.TempDir(), Name: "test"}
		return func() (*stores.State, error) { return Open(options) }
	})
}

func TestACommitThatEndsLateIsNotSkipped(t *testing.T) {
	database, files := postgres.Start(t).NewURL(t), t.TempDir()
	slow, quick, follower := join(t, database, files), join(t, database, files), join(t, database, files)
	tx, err := slow.replica.pool.Begin(t.Context())
	check(t, err)
	defer tx.Rollback(t.Context())
	check(t, slow.replica.send(t.Context(), tx, change{
		after: slow.replica.at.Load(), part: "tokens", effects: itemEffects, keys: [][]byte{[]byte("late")}, vals: [][]byte{[]byte("{}")},
	}))
	later := make(chan error, 1)
	go func() { later <- quick.Passwords.Put("later", auth.Password{}) }()
	for isWaiting := false; !isWaiting && len(later) == 0; time.Sleep(5 * time.Millisecond) {
		check(t, tx.QueryRow(t.Context(), "SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted)").Scan(&isWaiting))
	}
	follower.hasTokens(t, 0)
	check(t, errors.Join(tx.Commit(t.Context()), <-later))
	follower.hasTokens(t, 1)
	if _, found := follower.Passwords.Get("later"); !found {
		t.Error("the later commit is missed")
	}
}

func TestAProcessThatTheLogNoLongerReachesLoadsAfresh(t *testing.T) {
	database, files := postgres.Start(t).NewURL(t), t.TempDir()
	writer, absent := join(t, database, files), join(t, database, files)
	check(t, writer.Tokens.Put("revoked", auth.Token{ID: "revoked"}))
	absent.hasTokens(t, 1)
	cards := newShelf(t, absent)
	_, err := writer.Tokens.Drop(func(auth.Token) bool { return true })
	check(t, err)
	newShelf(t, writer).put(cardOf(1, "written in the absence"))

	sql := postgres.Connect(t, database)
	_, err = sql.Exec(t.Context(), `WITH idle AS (
			INSERT INTO dopusk.commits SELECT seq + n, stamp, '', 0, 0, '{}', '{}' FROM dopusk.head, generate_series(1, $1::int - 4) n
		) UPDATE dopusk.head SET seq = seq + $1 - 4`, keptCommits)
	check(t, err)
	for range 5 { // each trims one
		check(t, writer.Passwords.Put("user", auth.Password{}))
	}
	var isKept bool
	check(t, sql.QueryRow(t.Context(), "SELECT EXISTS (SELECT FROM dopusk.commits WHERE part IN ('tokens', 'cards'))").Scan(&isKept))
	if isKept {
		t.Fatal("the log is not trimmed")
	}
	absent.hasTokens(t, 0)
	cards.holds(titles{cardOf(1, "").Designation: "written in the absence"})
}

func TestAStalledHolderOfOlderRulesEndsNoCredentials(t *testing.T) {
	database, files := postgres.Start(t).NewURL(t), t.TempDir()
	stalled, other := join(t, database, files), join(t, database, files)
	unlock, err := stalled.Peers.Lock(t.Context())
	check(t, err)
	defer unlock()
	check(t, other.Rules.Put(&bundles.Source{}, 0)) // as it may once the database has taken the lock away
	check(t, other.Tokens.Put("newcomer", auth.Token{}))
	if _, err := stalled.Tokens.Drop(func(auth.Token) bool { return true }); !errors.Is(err, errLockLost) {
		t.Errorf("it gets %v", err)
	}
	other.hasTokens(t, 1)
}

func TestNoWriteIsAcknowledgedWhileTheStandbyIsAway(t *testing.T) {
	t.Parallel()
	primary := postgres.Start(t)
	database, standby := primary.NewURL(t), primary.Standby(t)
	p := join(t, database, t.TempDir())
	check(t, p.Tokens.Put("first", auth.Token{}))
	standby.Crash(t)
	if err := p.Tokens.Put("second", auth.Token{}); !errors.Is(err, stores.ErrUnsure) {
		t.Errorf("the write gets %v", err)
	}
	time.Sleep(time.Second)
	_, _ = p.Peers.Latest(t.Context())
	standby.Recover(t)
}
