package signin

import (
	"crypto/sha256"
	"sync"
	"time"
)

// replays are the authenticators that were accepted. gokrb5's own cache passes two that come at once, and forgets too soon.
type replays struct {
	mu            sync.Mutex
	recent, older map[[sha256.Size]byte]bool
	turned        time.Time
}

// isFirst remembers for twice the skew at least: that long passes an authenticator from a clock that is ahead.
func (r *replays) isFirst(authenticator []byte, now time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if now.Sub(r.turned) > 2*maxSkew {
		r.recent, r.older, r.turned = map[[sha256.Size]byte]bool{}, r.recent, now
	}
	key := sha256.Sum256(authenticator)
	seen := r.recent[key] || r.older[key]
	r.recent[key] = true
	return !seen
}
