// Package mail has the real program send its news to aiosmtpd, on loopback.
package mail

import (
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/tests/internal/program"
)

const python = "/usr/bin/python3" // the one for which Debian installs modules

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// until only ends a test that would otherwise hang.
func until(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A post is a mail server. Until it is opened, it takes connections and says nothing.
type post struct {
	t       *testing.T
	dir     string
	address string
	socket  *os.File
	read    int
}

type letter struct{ From, To, Text string }

func newPost(t *testing.T) *post {
	if err := exec.Command(program.Need(t, python), "-c", "import aiosmtpd").Run(); err != nil && os.Getenv("CI") == "" {
		t.Skip("python3-aiosmtpd is not installed")
	}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	defer listener.Close()
	p := &post{t: t, dir: t.TempDir(), address: listener.Addr().String()}
	p.socket, err = listener.File()
	must(t, err)
	t.Cleanup(func() { _ = p.socket.Close() })

	lender := httptest.NewTLSServer(nil) // of a certificate for 127.0.0.1
	defer lender.Close()
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	must(t, err)
	must(t, os.WriteFile(p.path("key"), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	must(t, os.WriteFile(p.path("certificate"), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}), 0o600))
	return p
}

func (p *post) path(name string) string { return filepath.Join(p.dir, name) }

func (p *post) open(mode string) {
	out, err := os.Create(p.path("letters"))
	must(p.t, err)
	defer out.Close()
	command := exec.Command(python, "-I", "testdata/mailbox.py", mode, p.path("certificate"), p.path("key"))
	command.Stdout, command.ExtraFiles = out, []*os.File{p.socket}
	program.Start(p.t, command)
}

// expect takes the next letters, which must be for just these people, and all have the link.
func (p *post) expect(link string, names ...string) (letters []letter) {
	p.t.Helper()
	var lines, got []string
	until(p.t, "mail to "+strings.Join(names, ", "), func() bool {
		text, err := os.ReadFile(p.path("letters"))
		must(p.t, err)
		lines = strings.Split(string(text), "\n")[p.read:]
		return len(lines) > len(names)
	})
	p.read += len(names)
	for _, line := range lines[:len(names)] {
		var l letter
		must(p.t, json.Unmarshal([]byte(line), &l))
		if !slices.Contains(strings.Fields(l.Text), link) {
			p.t.Errorf("there is no %s in %s", link, l.Text)
		}
		letters, got = append(letters, l), append(got, strings.TrimSuffix(l.To, "@example.org"))
	}
	if !slices.Equal(got, names) {
		p.t.Fatalf("mail went to %v, want %v", got, names)
	}
	return letters
}
