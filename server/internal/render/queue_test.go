package render

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestQueueTurnsAwayWhatItCannotHold(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := oneAtATime(maxWork)
		count := func(ctx context.Context) error {
			_, err := r.Count(ctx, sourceOf([]byte("text")))
			return err
		}
		if err := r.drawing.enter(t.Context()); err != nil {
			t.Fatal(err)
		}
		if err := count(t.Context()); !errors.Is(err, ErrBusy) {
			t.Errorf("after a long wait: got %v", err)
		}
		gone, cancel := context.WithCancel(t.Context())
		cancel()
		if err := count(gone); !errors.Is(err, context.Canceled) {
			t.Errorf("for a caller who has gone: got %v", err)
		}

		results := make(chan error, maxWaiting+1)
		for range cap(results) {
			go func() { results <- count(t.Context()) }()
		}
		synctest.Wait()
		if len(results) != 1 || !errors.Is(<-results, ErrBusy) {
			t.Fatal("want exactly one job turned away at once")
		}
		r.drawing.leave()
		for range maxWaiting {
			if err := <-results; err != nil {
				t.Errorf("in its turn: got %v", err)
			}
		}
	})
}

func TestImageStopsAtTheDeadline(t *testing.T) {
	late, content := oneAtATime(-time.Second), picture(look{64, 32, "rgb#"})
	for _, file := range [][]byte{pngOf(t, content), jpegOf(t, content, nil), tiffOf(le, scan{"abcd", nil}), []byte("text")} {
		if _, err := late.Page(t.Context(), sourceOf(file), View{Number: 1, Size: MinSize}, petrov); !errors.Is(err, ErrTooSlow) {
			t.Errorf("%q: got %v", file[:4], err)
		}
	}
}
