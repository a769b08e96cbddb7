package archive

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"sync"
)

// A Bundle is the rules in force, packed for stock OPA agents.
type Bundle struct {
	ETag  string
	Bytes []byte // shared; nil if the caller holds them already
}

// lastBundle lets a fleet of agents that wake at once share one build.
type lastBundle struct {
	building sync.Mutex
	revision string
	bundle   Bundle
}

// Bundle is for admins and applications, because it holds all the rules and the staff.
// Held are the ETags of the bundles that the caller has, or "*" for any.
func (a *Archive) Bundle(ctx context.Context, caller Caller, held []string) (Bundle, error) {
	v, b, err := a.bundleFor(ctx, caller)
	switch {
	case err != nil:
		return Bundle{}, err
	case b.isAmong(held):
		return Bundle{ETag: b.ETag}, nil
	}
	return unless(b, a.recordDeed("bundle", caller, v, "etag", b.ETag))
}

// AwaitBundle returns once the bundle is none of those held, or done is closed.
func (a *Archive) AwaitBundle(ctx context.Context, caller Caller, held []string, done <-chan struct{}) error {
	for {
		v, b, err := a.bundleFor(ctx, caller)
		if err != nil || !b.isAmong(held) {
			return err
		}
		select {
		case <-v.replaced:
		case <-done:
			return nil
		}
	}
}

func (b Bundle) isAmong(etags []string) bool {
	return slices.Contains(etags, b.ETag) || slices.Contains(etags, "*")
}

func (a *Archive) bundleFor(ctx context.Context, caller Caller) (*view, Bundle, error) {
	last := &a.bundle
	last.building.Lock() // before the view is read, or an old revision could push out a newer one
	defer last.building.Unlock()
	v, err := a.current(ctx)
	if err != nil {
		return nil, Bundle{}, err
	}
	if err := v.oversee(ctx, caller, "fetch the bundle"); err != nil {
		return nil, Bundle{}, a.closeRecord(a.newRecord("bundle", caller, v), err)
	}
	if last.revision != v.ID {
		packed, err := v.Bundle(ctx, a.options.SigningKey)
		if err != nil {
			return nil, Bundle{}, err
		}
		sum := sha256.Sum256(packed) // not the revision, which stays when the key or the built-in policy changes
		last.revision, last.bundle = v.ID, Bundle{`"` + hex.EncodeToString(sum[:16]) + `"`, packed}
	}
	return v, last.bundle, nil
}
