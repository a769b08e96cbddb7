package auth

import (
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
	mu         sync.Mutex
	used       ledger
	home       map[string]string // by login: where the right password last came from
	unrecorded int
}

// NewThrottle returns one that has seen nothing.
func NewThrottle() *Throttle { return &Throttle{used: ledger{}, home: map[string]string{}} }

// Attempt counts a failure ahead of time, so that parallel guesses gain nothing. Calling succeeded takes it back.
func (t *Throttle) Attempt(login, ip string, now time.Time) (succeeded func(), allowed bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	network := networkOf(ip)
	pair := perPair.of(network + " " + login)
	limits := []limit{pair}
	if home, known := t.home[login]; !known || home != network { // guesses from elsewhere do not keep a user from their own desk
		limits = append(limits, perLogin.of(login), perAddress.of(network))
	}
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.used.giveBack(limits...)
		delete(t.used, pair)
		t.home[login] = network
	}, t.used.take(now, limits...)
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
