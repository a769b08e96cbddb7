package bundles

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/open-policy-agent/opa/v1/bundle"

	"dopusk/data/access"
)

// Bundle packs the revision for stock OPA agents, and signs it unless the key is nil.
// The same revision and key give the same bytes, but for an ECDSA signature, which is random.
func (r *Revision) Bundle(ctx context.Context, key *SigningKey) ([]byte, error) {
	site := slices.DeleteFunc(slices.Clone(r.Source.Files), func(f access.File) bool { return !isRego(f.Name) })
	b, err := r.Policy.Bundle(ctx, r.ID, site)
	if err != nil {
		return nil, err
	}
	if key != nil {
		if err := b.GenerateSignature(key.config, keyID, false); err != nil {
			return nil, fmt.Errorf("the bundle could not be signed: %w", err)
		}
	}
	var packed bytes.Buffer
	err = bundle.NewWriter(&packed).Write(*b)
	return packed.Bytes(), err
}
