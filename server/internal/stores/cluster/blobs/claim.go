package blobs

import (
	"context"
	"time"

	"github.com/google/uuid"
)

// A claim lapses if its process is killed or paused. That can fail an upload or a backup, and never costs a card its content.
const (
	renewEvery = 10 * time.Second
	lapseAfter = "1 minute"
)

// renew keeps a stored claim alive until release is called.
func (s *store) renew(id uuid.UUID) (release func()) {
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		beat := time.NewTicker(renewEvery)
		defer beat.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-beat.C:
				_, _ = s.exec(context.Background(), `UPDATE dopusk.blob_claims SET renewed = now() WHERE id = $1`, id) // the next may succeed
			}
		}
	}()
	return func() {
		stop()
		if !s.recentlyFailed() {
			if _, err := s.exec(context.Background(), `DELETE FROM dopusk.blob_claims WHERE id = $1`, id); err != nil {
				s.failed.Store(new(time.Now())) // and the claim lapses
			}
		}
	}
}

// recentlyFailed keeps a request with many uploads from waiting out a silent database for each.
func (s *store) recentlyFailed() bool {
	last := s.failed.Load()
	return last != nil && time.Since(*last) < time.Second
}

func (s *store) Hold(ctx context.Context) (release func(), err error) {
	id := uuid.New()
	if _, err := s.exec(ctx, `INSERT INTO dopusk.blob_claims (id) VALUES ($1)`, id); err != nil {
		return nil, err
	}
	return s.renew(id), nil
}
