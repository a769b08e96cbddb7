package bundles

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/open-policy-agent/opa/v1/bundle"
)

// keyID is the name under which an agent's configuration holds the public key.
const keyID = "dopusk"

const leastRSABits = 2048

var algorithmOfCurve = map[string]string{"P-256": "ES256", "P-384": "ES384", "P-521": "ES512"}

// A SigningKey signs bundles.
type SigningKey struct {
	config *bundle.SigningConfig
	public crypto.PublicKey
}

// Public returns the key by which agents check the signature, in DER.
func (k *SigningKey) Public() ([]byte, error) { return x509.MarshalPKIXPublicKey(k.public) }

// ReadSigningKey reads an RSA or ECDSA private key from a PEM file, and returns nil for an empty path.
// It takes no shared secret, with which every agent could sign rules of its own.
func ReadSigningKey(path string) (*SigningKey, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("the signing key cannot be read: %w", err)
	}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if strings.HasSuffix(block.Type, "PRIVATE KEY") { // openssl may put the curve's parameters first
			key, err := parseSigningKey(block)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			return key, nil
		}
	}
	return nil, fmt.Errorf("%s holds no private key in PEM: `openssl genrsa -out FILE 3072` makes one", path)
}

func parseSigningKey(block *pem.Block) (*SigningKey, error) {
	if block.Type == "ENCRYPTED PRIVATE KEY" || block.Headers["DEK-Info"] != "" {
		return nil, errors.New("the key has a passphrase: `openssl pkey -in FILE -out NEW` takes it off")
	}
	config := &bundle.SigningConfig{Key: string(pem.EncodeToMemory(block)), Algorithm: "RS256"}
	key, err := config.GetPrivateKey()
	if err != nil {
		return nil, fmt.Errorf("the key cannot be read: %w", err)
	}
	switch key := key.(type) {
	case *rsa.PrivateKey:
		if bits := key.N.BitLen(); bits < leastRSABits {
			return nil, fmt.Errorf("the key has %d bits, and needs at least %d", bits, leastRSABits)
		}
		return &SigningKey{config, key.Public()}, nil
	case *ecdsa.PrivateKey:
		if config.Algorithm = algorithmOfCurve[key.Params().Name]; config.Algorithm != "" {
			return &SigningKey{config, key.Public()}, nil
		}
	}
	return nil, errors.New("OPA verifies only RSA keys, and ECDSA keys on P-256, P-384 and P-521")
}
