// Package embedded keeps a state in one folder, in bbolt files and plain ones. One process has it at a time.
package embedded

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"dopusk/data/catalog"
	"dopusk/data/requests"
	"dopusk/data/store"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/stores"
)

// Each of these files has one bucket of JSON values, by login or by the digest of a secret.
const (
	tokensFile, passwordsFile, SessionsFile = "tokens.db", "passwords.db", "sessions.db"

	suspensionsFile = "suspensions.db"

	credentialsFormat = 1
	tokensFormat      = 2 // has limits, and a file of suspensions beside it
)

// reviewsFile has one bucket of sheets in JSON, by their keys.
const reviewsFile, reviewsFormat = "reviews.db", 1

// Open opens the folder, and makes it if it is missing.
func (f Folder) Open(log *slog.Logger) (*stores.State, error) {
	if err := cmp.Or(f.create(), f.checkWhole(log)); err != nil {
		return nil, err
	}
	state := &stores.State{Blobs: newBlobs(f)}
	if err := f.openInto(state); err != nil {
		return nil, errors.Join(err, state.Close())
	}
	return state, nil
}

func (f Folder) openInto(s *stores.State) (err error) {
	if s.Cards, err = catalog.OpenStore(string(f)); err != nil {
		return err
	}
	if err := f.EmptyScratch(); err != nil { // only now is it known that nobody is using it
		return err
	}
	if s.Suspensions, err = f.openSuspensions(); err != nil {
		return err
	}
	if s.Tokens, err = asTable(store.OpenTableSince[auth.Token](f.path(tokensFile), credentialsFormat, tokensFormat, "tokens")); err != nil {
		return err
	}
	if s.Rules, err = openRules(f); err != nil {
		return err
	}
	if s.Passwords, err = asTable(store.OpenTable[auth.Password](f.path(passwordsFile), credentialsFormat, "passwords")); err != nil {
		return err
	}
	if s.Sessions, err = asTable(store.OpenTable[auth.Session](f.path(SessionsFile), credentialsFormat, "sessions")); err != nil {
		return err
	}
	s.Audit = auditLog{audit.New(f.path(audit.FolderName))}
	if s.Reviews, err = asTable(store.OpenTable[rounds.Sheet](f.path(reviewsFile), reviewsFormat, "reviews")); err != nil {
		return err
	}
	s.Requests, err = asTable(requests.OpenStore(string(f)))
	return err
}

// openSuspensions keeps a lost file from passing for an empty one, which would let everyone back in.
// It is made before the tokens get their format, so that format tells whether there has been one.
func (f Folder) openSuspensions() (stores.Table[auth.Suspension], error) {
	if !f.has(suspensionsFile) && f.has(tokensFile) {
		if tokens, err := store.OpenTable[auth.Token](f.path(tokensFile), tokensFormat, "tokens"); err == nil {
			return nil, errors.Join(fmt.Errorf("%s is missing or empty, and without it suspended users would get back in: put it back, or restore a backup; "+
				"to start with nobody suspended, copy that file from a new state folder", f.path(suspensionsFile)), tokens.Close())
		}
	}
	return asTable(store.OpenTable[auth.Suspension](f.path(suspensionsFile), credentialsFormat, "suspensions"))
}

// asTable keeps a nil pointer out of the interface.
func asTable[V any](t *store.Table[V], err error) (stores.Table[V], error) {
	if err != nil {
		return nil, err
	}
	return t, nil
}

type auditLog struct{ *audit.Log }

func (l auditLog) Read() (stores.AuditReader, error) { return l.Log.Read() }
