// Package auth keeps the secrets by which callers prove who they are. It decides nothing about access.
package auth

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"time"
)

// digest is neither slow nor salted, which would add nothing to a secret of 130 random bits.
func digest(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return string(sum[:])
}

func idOf(secret string) string { return hex.EncodeToString([]byte(digest(secret)[:6])) }

// A Token is what is known of a secret. It belongs to an application or to a user.
type Token struct {
	ID      string    `json:"id"`
	App     string    `json:"app,omitempty"`
	User    string    `json:"user,omitempty"`
	Created time.Time `json:"created"`
	Person  string    `json:"person,omitempty"` // who held the user's login
	Used    time.Time `json:"used,omitzero"`
	Limits
}

// A Table is the part of a store's table that this package uses.
type Table[V any] interface {
	Get(key string) (value V, found bool)
	Values() []V
	Put(key string, value V) error
	PutIf(key string, value V, may func(stored V, found bool) bool) (done bool, err error)
	Rewrite(change func(V) (next V, changed bool)) error
	Drop(match func(V) bool) (dropped []V, err error)
}

// Tokens has each token under the digest of its secret. It is safe for concurrent use.
type Tokens struct{ Table[Token] }

// Create gives the token an id, stores it, and returns its secret, which is kept nowhere.
func (t *Tokens) Create(token Token) (secret string, err error) {
	secret = "dopusk_" + rand.Text() // the prefix lets secret scanners find it
	token.ID = idOf(secret)
	if err := t.Put(digest(secret), token); err != nil {
		return "", err
	}
	return secret, nil
}

// Find returns the token that has the secret.
func (t *Tokens) Find(secret string) (token Token, found bool) { return t.Get(digest(secret)) }

// List returns the tokens, oldest first.
func (t *Tokens) List() []Token { return slices.SortedFunc(slices.Values(t.Values()), byAge) }

func byAge(a, b Token) int { return cmp.Or(a.Created.Compare(b.Created), cmp.Compare(a.ID, b.ID)) }

// Revoke deletes the tokens that match, and returns them, oldest first.
func (t *Tokens) Revoke(match func(Token) bool) ([]Token, error) {
	revoked, err := t.Drop(match)
	slices.SortFunc(revoked, byAge)
	return revoked, err
}
