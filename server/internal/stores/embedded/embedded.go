// Package embedded keeps a state in one folder, in bbolt files and plain ones. One process has it at a time.
package embedded

import (
	"cmp"
	"errors"
	"log/slog"

	"dopusk/data/catalog"
	"dopusk/data/requests"
	"dopusk/data/store"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/stores"
)

// Each of these files has one bucket of JSON values, by login or by the digest of a secret.
const (
	tokensFile, passwordsFile, SessionsFile = "tokens.db", "passwords.db", "sessions.db"

	credentialsFormat = 1
)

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
	if s.Tokens, err = asTable(store.OpenTable[auth.Token](f.path(tokensFile), credentialsFormat, "tokens")); err != nil {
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
	s.Requests, err = asTable(requests.OpenStore(string(f)))
	return err
}

// asTable keeps a nil pointer out of the interface.
func asTable[V any](t *store.Table[V], err error) (stores.Table[V], error) {
	if err != nil {
		return nil, err
	}
	return t, nil
}

type auditLog struct{ *audit.Log }

func (l auditLog) Read() (stores.AuditReader, error) { return l.Extent() }
