// Package auth keeps the secrets by which callers prove who they are. It decides nothing about access.
package auth

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"
	"slices"
	"time"

	"dopusk/data/store"
)

// FileName is the name of the file of tokens in the state folder.
const FileName = "tokens.db"

// tokensFormat is the version of the layout: one bucket, from the digest of a secret to its [Token] in JSON.
const tokensFormat = 1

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
}

// Tokens is the file of tokens. It is safe for concurrent use.
type Tokens struct{ *store.Table[Token] }

// Open opens or creates the file in the state folder.
func Open(state string) (*Tokens, error) {
	t, err := store.OpenTable[Token](filepath.Join(state, FileName), tokensFormat, "tokens")
	if err != nil {
		return nil, err
	}
	return &Tokens{t}, nil
}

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
