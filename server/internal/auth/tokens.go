// Package auth keeps the secrets by which callers prove who they are. It decides nothing about access.
package auth

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
)

// FileName is the file's name in the state folder.
const FileName = "tokens.db"

// format is the version of the layout: one bucket, from the SHA-256 of a secret to its [Token] in JSON.
// A secret has 130 random bits, so a slow or salted hash would add nothing.
const format = 1

var tokensBucket = []byte("tokens")

type digest = [sha256.Size]byte

// A Token is what is known of a secret. It belongs to an application or to a user.
type Token struct {
	ID      string    `json:"id"`
	App     string    `json:"app,omitempty"`
	User    string    `json:"user,omitempty"`
	Created time.Time `json:"created"`
}

// Tokens is the file of tokens, with a copy in memory. It is safe for concurrent use.
type Tokens struct {
	db *store.DB

	mu       sync.RWMutex
	byDigest map[digest]Token
}

// Open opens or creates the file in the state folder.
func Open(state string) (*Tokens, error) {
	db, err := store.Open(filepath.Join(state, FileName), format, func(tx *bolt.Tx) error {
		_, err := tx.CreateBucket(tokensBucket)
		return err
	})
	if err != nil {
		return nil, err
	}
	t := &Tokens{db: db, byDigest: map[digest]Token{}}
	err = db.View(func(tx *bolt.Tx) error {
		return tx.Bucket(tokensBucket).ForEach(func(key, value []byte) error {
			var token Token
			if err := json.Unmarshal(value, &token); err != nil {
				return db.Damaged(err)
			}
			t.byDigest[digest(key)] = token
			return nil
		})
	})
	if err != nil {
		_ = db.Close() // the damage is the error worth telling
		return nil, err
	}
	return t, nil
}

// Close releases the file.
func (t *Tokens) Close() error { return t.db.Close() }

// CopyTo writes a consistent copy of the file into another folder.
func (t *Tokens) CopyTo(dir string) error { return t.db.CopyTo(dir) }

// Create gives the token an id, stores it, and returns its secret, which is kept nowhere.
func (t *Tokens) Create(token Token) (secret string, err error) {
	secret = "dopusk_" + rand.Text() // the prefix lets secret scanners find it
	key := sha256.Sum256([]byte(secret))
	token.ID = hex.EncodeToString(key[:6])
	value, err := json.Marshal(token)
	if err != nil {
		return "", err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := t.db.Update(func(tx *bolt.Tx) error { return tx.Bucket(tokensBucket).Put(key[:], value) }); err != nil {
		return "", err
	}
	t.byDigest[key] = token
	return secret, nil
}

// Find returns the token that has the secret.
func (t *Tokens) Find(secret string) (token Token, found bool) {
	key := sha256.Sum256([]byte(secret))
	t.mu.RLock()
	defer t.mu.RUnlock()
	token, found = t.byDigest[key]
	return token, found
}

// List returns the tokens, oldest first.
func (t *Tokens) List() []Token {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return slices.SortedFunc(maps.Values(t.byDigest), byAge)
}

func byAge(a, b Token) int { return cmp.Or(a.Created.Compare(b.Created), cmp.Compare(a.ID, b.ID)) }

// Revoke deletes the tokens that match, and returns them, oldest first.
func (t *Tokens) Revoke(match func(Token) bool) (revoked []Token, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	err = t.db.Update(func(tx *bolt.Tx) error {
		for key, token := range t.byDigest {
			if !match(token) {
				continue
			}
			if err := tx.Bucket(tokensBucket).Delete(key[:]); err != nil {
				return err
			}
			revoked = append(revoked, token)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(t.byDigest, func(_ digest, token Token) bool { return match(token) })
	slices.SortFunc(revoked, byAge)
	return revoked, nil
}
