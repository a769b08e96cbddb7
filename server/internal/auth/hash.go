package auth

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"runtime"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// hashing bounds the memory that sign-ins take, and leaves half of the cores to decisions.
var hashing = make(chan struct{}, min(max(runtime.GOMAXPROCS(0)/2, 1), 4))

// A Hash is Argon2id of a password, with the parameters that made it, so that newer ones may differ.
type Hash struct {
	KiB    uint32 `json:"kib"`
	Passes uint32 `json:"passes"`
	Lanes  uint8  `json:"lanes"`
	Salt   []byte `json:"salt"`
	Key    []byte `json:"key"`
}

// blankHash costs as much to check as a real one, and matches nothing.
func blankHash() Hash { return Hash{KiB: 19 << 10, Passes: 2, Lanes: 1, Salt: []byte(rand.Text())} }

// NewHash hashes a password with a new salt.
func NewHash(ctx context.Context, password string) (hash Hash, err error) {
	hash = blankHash()
	hash.Key, err = hash.derive(ctx, password)
	return hash, err
}

// Matches reports whether the hash is of the password.
func (h Hash) Matches(ctx context.Context, password string) (bool, error) {
	key, err := h.derive(ctx, password)
	return err == nil && subtle.ConstantTimeCompare(key, h.Key) == 1, err
}

func (h Hash) derive(ctx context.Context, password string) ([]byte, error) {
	select {
	case hashing <- struct{}{}:
		defer func() { <-hashing }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	composed := norm.NFC.String(password) // keyboards differ in whether й is one code point or two
	return argon2.IDKey([]byte(composed), h.Salt, h.Passes, h.KiB, h.Lanes, 32), nil
}
