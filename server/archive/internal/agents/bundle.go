// Package agents hands the rules in force to stock OPA agents.
package agents

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"sync"
	"weak"

	"dopusk/bundles"
	"dopusk/server/archive/internal/core"
)

// A Bundle is the rules in force, packed for stock OPA agents.
type Bundle struct {
	ETag  string
	Bytes []byte // shared; nil if the caller holds them already
}

// A Service keeps the last bundle, so that a fleet of agents that wake at once share one build.
type Service struct {
	*core.Core
	SigningKey *bundles.SigningKey // may be nil

	building sync.Mutex                     // guards the rest
	packed   weak.Pointer[bundles.Revision] // a suspension makes another, under the same id
	bundle   Bundle
}

// Bundle is for admins and applications, because it holds all the rules and the staff.
// Held are the ETags of the bundles that the caller has, or "*" for any.
func (s *Service) Bundle(ctx context.Context, caller core.Caller, held []string) (Bundle, error) {
	v, b, err := s.bundleFor(ctx, caller)
	switch {
	case err != nil:
		return Bundle{}, err
	case b.isAmong(held):
		return Bundle{ETag: b.ETag}, nil
	}
	return core.Unless(b, s.RecordEvent("bundle", caller, v, "etag", b.ETag))
}

// AwaitBundle returns once the bundle is none of those held, or done is closed.
func (s *Service) AwaitBundle(ctx context.Context, caller core.Caller, held []string, done <-chan struct{}) error {
	for {
		v, b, err := s.bundleFor(ctx, caller)
		if err != nil || !b.isAmong(held) {
			return err
		}
		select {
		case <-v.Replaced():
		case <-done:
			return nil
		}
	}
}

func (b Bundle) isAmong(etags []string) bool {
	return slices.Contains(etags, b.ETag) || slices.Contains(etags, "*")
}

func (s *Service) bundleFor(ctx context.Context, caller core.Caller) (*core.View, Bundle, error) {
	s.building.Lock() // before the view is read, or an old revision could push out a newer one
	defer s.building.Unlock()
	v, err := s.View(ctx)
	if err != nil {
		return nil, Bundle{}, err
	}
	if err := cmp.Or(core.CheckUncapped(caller), v.Oversee(ctx, caller, "refusal.ToFetchBundle")); err != nil {
		return nil, Bundle{}, s.CloseRecord(s.NewRecord("bundle", caller, v), err)
	}
	if s.packed != weak.Make(v.Revision) {
		b, err := s.pack(ctx, v.Revision)
		if err != nil {
			return nil, Bundle{}, err
		}
		s.packed, s.bundle = weak.Make(v.Revision), b
	}
	return v, s.bundle, nil
}

// pack does not make the ETag from the revision, which stays when the key or the built-in policy changes.
// Nor from the signature, which may be random, and would then differ between servers.
func (s *Service) pack(ctx context.Context, revision *bundles.Revision) (Bundle, error) {
	packed, err := revision.Bundle(ctx, nil)
	if err != nil {
		return Bundle{}, err
	}
	sum := sha256.Sum256(packed)
	if s.SigningKey != nil {
		public, err := s.SigningKey.Public()
		if err != nil {
			return Bundle{}, err
		}
		sum = sha256.Sum256(append(public, sum[:]...))
		if packed, err = revision.Bundle(ctx, s.SigningKey); err != nil {
			return Bundle{}, err
		}
	}
	return Bundle{`"` + hex.EncodeToString(sum[:16]) + `"`, packed}, nil
}
