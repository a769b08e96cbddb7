package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"dopusk/tests/bench/report"
)

// settleTime is how long dopusk waits for a rules folder to stop changing, whatever else it does.
const settleTime = 500 * time.Millisecond

// An urgentChange is one that must not wait for an import. Each call makes it once more, and gives its time.
type urgentChange func(turn int) (time.Duration, error)

// waits gives each kind of change an import of its own, since a command waits for changed rules to settle.
func (b *bench) waits(ctx context.Context) (rows []report.Row, err error) {
	for _, kind := range []struct {
		name    string
		prepare func(context.Context, *server) (urgentChange, error)
	}{
		{"a relabel", b.relabels},
		{"a token revocation", revocations},
		{"a rule change, less its settling,", b.ruleChanges},
	} {
		var ofKind []report.Row
		for _, s := range b.sites {
			state := b.path("waiting")
			server, err := b.serveForAdmin(ctx, s, state)
			if err != nil {
				return nil, err
			}
			change, err := kind.prepare(ctx, server)
			if err != nil {
				return nil, err
			}
			row, err := b.duringImport(ctx, server, change)
			if err := errors.Join(err, b.release(), os.RemoveAll(state)); err != nil {
				return nil, fmt.Errorf("%s of %s: %w", kind.name, s.name, err)
			}
			row.Name = "The longest wait of " + kind.name + " during an import"
			ofKind = append(ofKind, row)
		}
		rows = append(rows, withReleased(ofKind)...)
	}
	return rows, nil
}

// duringImport repeats the change until the import has ended. The pause keeps the changes from slowing
// the import much, which would flatter their share of it, and is too short to hide a wait that misses the target.
func (b *bench) duringImport(ctx context.Context, s *server, change urgentChange) (report.Row, error) {
	var length time.Duration
	var times []float64
	var group errgroup.Group
	importing, ended := context.WithCancel(ctx)
	group.Go(func() (err error) {
		defer ended()
		length, err = timed(func() error { return s.importNew(ctx, b.path("cards.csv"), b.size.Cards) })
		return err
	})
	group.Go(func() error {
		for len(times) == 0 || importing.Err() == nil {
			wait, err := change(len(times))
			if err != nil {
				return err
			}
			times = append(times, wait.Seconds())
			time.Sleep(b.site.imported.alone / 400)
		}
		return nil
	})
	row := report.Row{Comparison: report.Cost, Target: 0.02}
	if err := group.Wait(); err != nil {
		return row, err
	}
	row.Ours.Add(slices.Max(times), len(times))
	row.Other = once("that import", length.Seconds())
	return row, nil
}

func (b *bench) relabels(ctx context.Context, s *server) (urgentChange, error) {
	card := b.newCard()
	return func(turn int) (time.Duration, error) {
		body := fmt.Appendf(nil, `{"label":%q}`, b.enterprise.Labels[(turn+1)%len(b.enterprise.Labels)])
		return timed(func() error {
			return errorOf(s.send(ctx, http.MethodPut, "/v1/cards/"+url.PathEscape(card.Designation)+"/label", body))
		})
	}, s.register(ctx, card)
}

// revocations counts the making of each token too, or a wait that fell on it would go unseen.
func revocations(ctx context.Context, s *server) (urgentChange, error) {
	return func(int) (time.Duration, error) {
		making, errMaking := timed(func() error { return errorOf(s.run(ctx, "token", "create", "--app", "leaked")) })
		ending, errEnding := timed(func() error { return errorOf(s.run(ctx, "token", "revoke", "--app", "leaked")) })
		return max(making, ending), errors.Join(errMaking, errEnding)
	}, nil
}

// ruleChanges moves one rule to another action and back.
func (b *bench) ruleChanges(ctx context.Context, s *server) (urgentChange, error) {
	edits, err := newEditor(b.withAdmin(), s.rules, b.path("with-admin-draft")).draft(1)
	if err != nil {
		return nil, err
	}
	before, err := os.ReadFile(filepath.Join(s.rules, edits[0].name))
	edits = append(edits, edit{name: edits[0].name, content: before})
	return func(turn int) (time.Duration, error) {
		wait, err := timed(func() error { return errorOf(s.takeUp(ctx, edits[turn%2], pollTime)) })
		return max(0, wait-settleTime), err
	}, err
}
