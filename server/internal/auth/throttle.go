package auth

import (
	"context"
	"sync"
	"time"
)

var (
	perPair    = rate{5, time.Minute}
	perLogin   = rate{20, 20 * time.Second} // faster than perPair, so that one address cannot use it up
	perAddress = rate{30, 10 * time.Second}

	recordsPerAddress = rate{20, time.Minute}
	recordsInAll      = rate{200, 10 * time.Second}
)

// A Throttle slows the guessing of passwords, and the records that failures leave. It is safe for concurrent use.
type Throttle struct {
	Ledger

	mu         sync.Mutex // guards the records, for which each process has a budget of its own
	used       ledger
	unrecorded int
}

// NewThrottle counts attempts in the ledger.
func NewThrottle(attempts Ledger) *Throttle { return &Throttle{Ledger: attempts, used: ledger{}} }

// Attempt counts a failure ahead of time, so that parallel guesses gain nothing. Calling succeeded takes it back.
func (t *Throttle) Attempt(ctx context.Context, login, ip string, now time.Time) (succeeded func() error, allowed bool, err error) {
	network := networkOf(ip)
	isHome, err := t.IsHome(ctx, login, network)
	if err != nil {
		return nil, false, err
	}
	limits := []Limit{perPair.of(network + " " + login)}
	if !isHome { // guesses from elsewhere do not keep a user from their own desk
		limits = append(limits, perLogin.of(login), perAddress.of(network))
	}
	allowed, err = t.Take(ctx, now, limits)
	return func() error { return t.Forgive(ctx, limits, login, network) }, allowed, err
}

// MayRecord says whether a failure gets a record, and how many got none since the last that did.
func (t *Throttle) MayRecord(ip string, now time.Time) (unrecorded int, may bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.used.take(now, recordsPerAddress.of(networkOf(ip)), recordsInAll.of("")) {
		t.unrecorded++
		return 0, false
	}
	unrecorded, t.unrecorded = t.unrecorded, 0
	return unrecorded, true
}
