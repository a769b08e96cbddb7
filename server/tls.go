package server

import (
	"bytes"
	"crypto/tls"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"
)

// LoadTLS returns settings that serve the pair of PEM files, and follow them as they are renewed.
func LoadTLS(certFile, keyFile string, log *slog.Logger) (*tls.Config, error) {
	pair := &keyPair{certFile: certFile, keyFile: keyFile, log: log}
	if _, err := pair.refresh(); err != nil {
		return nil, err
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: pair.get}, nil
}

type keyPair struct {
	certFile, keyFile string
	log               *slog.Logger

	mu              sync.Mutex // guards the rest
	current         *tls.Certificate
	certPEM, keyPEM []byte // of current
	fault           string // the one logged last
}

// get reads the files at each handshake. That costs far less than the handshake, and unlike a watch or
// a modification time it misses no way of replacing them.
func (p *keyPair) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	renewed, err := p.refresh()
	switch {
	case err == nil:
		p.fault = ""
	case err.Error() != p.fault:
		p.fault = err.Error()
		p.log.Warn("the old TLS certificate stays in use", "error", err)
	}
	if renewed {
		p.log.Info("a new TLS certificate is in use", "expires", p.current.Leaf.NotAfter)
	}
	return p.current, nil
}

func (p *keyPair) refresh() (renewed bool, err error) {
	certPEM, err := os.ReadFile(p.certFile)
	if err != nil {
		return false, fmt.Errorf("the TLS certificate cannot be read: %w", err)
	}
	keyPEM, err := os.ReadFile(p.keyFile)
	if err != nil {
		return false, fmt.Errorf("the TLS key cannot be read: %w", err)
	}
	if p.current != nil && bytes.Equal(certPEM, p.certPEM) && bytes.Equal(keyPEM, p.keyPEM) {
		return false, nil
	}
	pair, err := tls.X509KeyPair(certPEM, keyPEM)
	if err != nil {
		return false, fmt.Errorf("%s and %s are not a certificate and its key in PEM: %w", p.certFile, p.keyFile, err)
	}
	if time.Now().After(pair.Leaf.NotAfter) { // no error: a server that runs takes up the renewal by itself
		p.log.Warn("the TLS certificate has expired", "file", p.certFile, "expired", pair.Leaf.NotAfter)
	}
	p.current, p.certPEM, p.keyPEM = &pair, certPEM, keyPEM
	return true, nil
}
