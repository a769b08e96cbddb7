package cluster

import (
	"context"
	"errors"
	"testing"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/stores"
)

func openWithSQL(t *testing.T) (state *stores.State, query func(sql string, args ...any) int) {
	state, err := Open(Options{Database: postgres.Start(t).NewURL(t), Files: t.TempDir(), Scratch: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = state.Close() })
	return state, func(sql string, args ...any) (rows int) {
		done, err := state.Peers.(*peers).pool.Exec(t.Context(), sql, args...)
		if err != nil {
			t.Fatal(err)
		}
		return int(done.RowsAffected())
	}
}

func TestAFullLedgerShrinksAndFreesNoKeyThatIsGuessedAt(t *testing.T) {
	state, query := openWithSQL(t)
	now := time.Now()
	take := func(key int64, want bool) {
		t.Helper()
		if got, err := state.Ledger.Take(t.Context(), now, []auth.Limit{{Key: key, Burst: 2, Every: time.Minute}}); err != nil || got != want {
			t.Fatalf("key %d: got %t, %v", key, got, err)
		}
	}
	take(-1, true)
	take(-1, true)
	query(`INSERT INTO dopusk.attempts SELECT generate_series(1, $1::int), $2`, auth.MaxKeys, now.Add(time.Minute))
	take(-2, true)
	take(-1, false)
	if rows := query(`TABLE dopusk.attempts`); rows > auth.MaxKeys/2+1 {
		t.Errorf("%d rows are left", rows)
	}
	now = now.Add(time.Hour)
	take(-1, true)
	if rows := query(`TABLE dopusk.attempts`); rows != 1 {
		t.Errorf("%d rows are left after an hour", rows)
	}
}

func TestADutyPassesOnOnceItsTermIsOver(t *testing.T) {
	state, query := openWithSQL(t)
	nothing := func(context.Context) error { return nil }
	err := state.Peers.Alone(t.Context(), "mail", func(ctx context.Context) error {
		if err := state.Peers.Alone(ctx, "mail", nothing); !errors.Is(err, stores.ErrOccupied) {
			t.Errorf("a second holder got %v", err)
		}
		query(`UPDATE dopusk.duties SET holder = 'another', until = 'infinity'`)
		<-ctx.Done()
		return nil
	})
	query(`UPDATE dopusk.duties SET until = now()`) // which died
	if err := errors.Join(err, state.Peers.Alone(t.Context(), "mail", nothing), state.Peers.Alone(t.Context(), "mail", nothing)); err != nil {
		t.Error(err)
	}
}
