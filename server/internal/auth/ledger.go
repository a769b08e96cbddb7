package auth

import (
	"context"
	"crypto/sha256"
	"sync"
	"time"
)

// A Ledger keeps what attempts to sign in leave behind, for all who serve one state. It is safe for concurrent use.
type Ledger interface {
	// Take uses one of each limit, or else none. At [MaxKeys] it forgets the less used half.
	Take(ctx context.Context, now time.Time, limits []Limit) (taken bool, err error)
	// Forgive gives back one of each limit, and the whole of the first. It makes the network the user's home.
	Forgive(ctx context.Context, limits []Limit, user, network string) error
	// IsHome reports whether the login's right password last came from the network.
	IsHome(ctx context.Context, login, network string) (bool, error)
	// IsFirst reports whether nobody has shown the proof before, and remembers it for [ProofLife] at least.
	IsFirst(ctx context.Context, proof [sha256.Size]byte) (bool, error)
}

// ProofLife outlasts a Kerberos authenticator from a clock that is ahead, on a server whose clock is behind.
const ProofLife = 15 * time.Minute

// NewLedger returns one for a single process.
func NewLedger() Ledger { return &memory{used: ledger{}, home: map[string]string{}} }

type memory struct {
	mu            sync.Mutex
	used          ledger
	home          map[string]string
	recent, older map[[sha256.Size]byte]bool
	turned        time.Time
}

func (m *memory) Take(_ context.Context, now time.Time, limits []Limit) (bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.used.take(now, limits...), nil
}

func (m *memory) Forgive(_ context.Context, limits []Limit, user, network string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.used.giveBack(limits...)
	delete(m.used, limits[0])
	m.home[user] = network
	return nil
}

func (m *memory) IsHome(_ context.Context, login, network string) (bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	home, known := m.home[login]
	return known && home == network, nil
}

func (m *memory) IsFirst(_ context.Context, proof [sha256.Size]byte) (bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if time.Since(m.turned) > ProofLife {
		m.recent, m.older, m.turned = map[[sha256.Size]byte]bool{}, m.recent, time.Now()
	}
	seen := m.recent[proof] || m.older[proof]
	m.recent[proof] = true
	return !seen, nil
}
