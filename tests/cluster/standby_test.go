package cluster

import (
	"errors"
	"testing"

	"dopusk/server/archive"
)

func TestARevocationThatTheStandbyLacksNeverPassesForDone(t *testing.T) {
	t.Parallel()
	g, db := withDatabase(t)
	standby := db.Standby(t)
	s := g.start()
	_, err := s.CreateToken(t.Context(), archive.Caller{User: "reader"})
	must(t, err)
	standby.Crash(t)
	defer standby.Recover(t)
	for try := range 2 {
		if _, err := s.RevokeTokens(archive.Token{User: "reader"}); !errors.Is(err, archive.ErrUnsure) {
			t.Errorf("try %d: got %v", try, err)
		}
	}
}
