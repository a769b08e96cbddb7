package bundles

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/open-policy-agent/opa/v1/bundle"

	"dopusk/data/access"
)

func packedFrom(t *testing.T, root string, key *SigningKey) []byte {
	t.Helper()
	source := &Source{Root: root, Files: []access.File{
		{Name: "LOUD.REGO", Data: []byte("\ufeffpackage site\n" + `deny contains {"rule": "r", "action": "card", "what": {"type": "CБ"}}`)},
		{Name: "rules.yaml", Data: []byte(`
labels: [open]
positions: [{id: engineer}]
groups: [{id: plant}]
users: [{id: petrov, position: engineer, groups: [plant], attributes: {grade: 1.10, note: "<a> & \u2028 😀"}}]
rules: [{id: all, who: everyone, what: everything, allow: view}]`)},
		{Name: "site/empty.rego", Data: []byte("package site")},
		{Name: "site/empty_test.rego", Data: []byte("package site_test")},
	}}
	revision, err := source.Compile(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	packed, err := revision.Bundle(t.Context(), key)
	if err != nil {
		t.Fatal(err)
	}
	return packed
}

func TestBundleHoldsThePolicyAndItsDataAndNothingOfTheMachine(t *testing.T) {
	packed := packedFrom(t, "/home/orlova/rules", nil)
	if !bytes.Equal(packed, packedFrom(t, "elsewhere", nil)) {
		t.Error("the bytes depend on where the rules are, or on chance")
	}
	b, err := bundle.NewReader(bytes.NewReader(packed)).Read()
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, module := range b.Modules {
		names = append(names, module.Path)
	}
	slices.Sort(names)
	var want []string
	for _, name := range sure(fs.Glob(os.DirFS("../policies"), "*/*.rego")) {
		if !strings.HasSuffix(name, "_test.rego") {
			want = append(want, "/built-in/"+name)
		}
	}
	if want = append(want, "/renamed/LOUD.REGO.rego", "/rules/site/empty.rego"); !slices.Equal(names, want) {
		t.Errorf("got the modules %q, want %q", names, want)
	}
	if m := b.Manifest; len(m.Revision) != 20 || *m.RegoVersion != 1 || !slices.Equal(*m.Roots, []string{"access", "archive", "guard", "site"}) {
		t.Errorf("got the manifest %v", m)
	}
	if data, err := json.Marshal(b.Data); err != nil || !bytes.Contains(data, []byte(`"type":{"CБ":"СБ"}`)) {
		t.Errorf("the data lack the site's spellings: %v", err)
	}
}

func writeKey(t *testing.T, blocks ...*pem.Block) string {
	t.Helper()
	var text []byte
	for _, block := range blocks {
		text = append(text, pem.EncodeToMemory(block)...)
	}
	path := filepath.Join(t.TempDir(), "key.pem")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func privateBlock(key crypto.Signer) *pem.Block {
	return &pem.Block{Type: "PRIVATE KEY", Bytes: sure(x509.MarshalPKCS8PrivateKey(key))}
}

func publicBlock(key crypto.Signer) *pem.Block {
	return &pem.Block{Type: "PUBLIC KEY", Bytes: sure(x509.MarshalPKIXPublicKey(key.Public()))}
}

func TestSignedBundleVerifies(t *testing.T) {
	r, e := sure(rsa.GenerateKey(rand.Reader, 2048)), sure(ecdsa.GenerateKey(elliptic.P384(), rand.Reader))
	for _, c := range []struct {
		algorithm string
		key       crypto.Signer
		blocks    []*pem.Block
	}{
		{"RS256", r, []*pem.Block{privateBlock(r)}},
		{"RS256", r, []*pem.Block{{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(r)}}},
		{"ES384", e, []*pem.Block{{Type: "EC PARAMETERS"}, {Type: "EC PRIVATE KEY", Bytes: sure(x509.MarshalECPrivateKey(e))}}},
	} {
		key, err := ReadSigningKey(writeKey(t, c.blocks...))
		if err != nil {
			t.Fatal(err)
		}
		packed := packedFrom(t, "rules", key)
		public := map[string]*bundle.KeyConfig{"dopusk": {Key: string(pem.EncodeToMemory(publicBlock(c.key))), Algorithm: c.algorithm}}
		reader := bundle.NewReader(bytes.NewReader(packed)).WithBundleVerificationConfig(bundle.NewVerificationConfig(public, "dopusk", "", nil))
		if _, err := reader.Read(); err != nil {
			t.Errorf("%s: %v", c.algorithm, err)
		}
		if c.algorithm == "RS256" && !bytes.Equal(packed, packedFrom(t, "elsewhere", key)) {
			t.Error("two builds with one RSA key differ")
		}
	}
}

func TestOnlyAStrongPrivateKeySigns(t *testing.T) {
	weak := sure(rsa.GenerateKey(rand.Reader, 1024))
	for want, block := range map[string]*pem.Block{
		"holds no private key": publicBlock(weak),
		"has 1024 bits":        privateBlock(weak),
		"OPA verifies only":    privateBlock(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))),
		"on P-256":             privateBlock(sure(ecdsa.GenerateKey(elliptic.P224(), rand.Reader))),
		"has a passphrase":     {Type: "ENCRYPTED PRIVATE KEY"},
		"cannot be read":       {Type: "PRIVATE KEY", Bytes: []byte("cut short")},
	} {
		if _, err := ReadSigningKey(writeKey(t, block)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
