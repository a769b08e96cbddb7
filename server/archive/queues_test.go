package archive

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"os"
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/data/example"
	"dopusk/server/archive/internal/core"
)

func openExample(t *testing.T) *Archive {
	t.Helper()
	options := Options{Rules: t.TempDir(), State: t.TempDir(), Log: slog.New(slog.DiscardHandler)}
	if err := os.CopyFS(options.Rules, example.Rules()); err != nil {
		t.Fatal(err)
	}
	a, err := Open(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = a.Close() })
	if _, err := a.Import(t.Context(), bytes.NewReader(example.Cards()), ImportOptions{}, nil); err != nil {
		t.Fatal(err)
	}
	return a
}

func TestPartyWithNoTurnLeftWaitsAlone(t *testing.T) {
	a := openExample(t)
	about := func(user string) Question {
		return Question{Subject: Subject{User: user}, Action: access.View, Document: access.Document{Designation: "АБВГ.436234.001 СБ"}}
	}
	decide := func(user string) func(context.Context, Caller) error {
		return func(ctx context.Context, caller Caller) error {
			_, _, err := a.Decide(ctx, caller, about(user))
			return err
		}
	}
	flooding, other, petrov := Caller{App: "flooding"}, Caller{App: "other"}, Query{Subject: Subject{User: "petrov"}}
	if err := decide("petrov")(t.Context(), flooding); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		queue *core.Queue
		work  func(context.Context, Caller) error
	}{
		"a new scope": {&a.Service.core.Queues.Evaluating, decide("newcomer")},
		"a listing":   {&a.Service.core.Queues.Listing, func(ctx context.Context, c Caller) error { return errorOf(a.List(ctx, c, petrov)) }},
		"facets":      {&a.Service.core.Queues.Listing, func(ctx context.Context, c Caller) error { return errorOf(a.Facets(ctx, c, petrov)) }},
		"who may":     {&a.Service.core.Queues.Listing, func(ctx context.Context, c Caller) error { return errorOf(a.Allowed(ctx, c, about(""))) }},
	} {
		t.Run(name, func(t *testing.T) {
			patient, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			var last core.Turn
			for range core.TurnsEach() {
				var err error
				if last, err = c.queue.Take(patient, flooding); err != nil {
					t.Fatal("an earlier request kept its turn")
				}
			}
			brief, cancel := context.WithTimeout(patient, 200*time.Millisecond)
			defer cancel()
			if err := c.work(brief, flooding); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("with no turn left: got %v, want a wait until the caller gives up", err)
			}
			if err := decide("petrov")(patient, flooding); err != nil {
				t.Errorf("a decision from a cached scope: %v", err)
			}
			waiting := make(chan error)
			go func() { waiting <- c.work(patient, flooding) }()
			if err := c.work(patient, other); err != nil {
				t.Errorf("another caller: %v", err)
			}
			for range core.TurnsEach() {
				last.End()
			}
			if err := <-waiting; err != nil {
				t.Errorf("once there is a turn: %v", err)
			}
		})
	}
}

func errorOf[T any](_ T, err error) error { return err }
