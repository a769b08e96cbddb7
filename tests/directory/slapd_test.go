// Package directory imports staff from a real OpenLDAP server on loopback.
package directory

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"dopusk/tests/internal/program"
)

// Like Active Directory, it gives 1,000 entries at most unless the reader asks for pages.
// The account "capped" gets no more even then.
const config = `include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
TLSCertificateFile %[1]q
TLSCertificateKeyFile %[2]q
database mdb
suffix dc=example
rootdn cn=root,dc=example
rootpw root-password
directory %[3]q
dbnosync
limits dn.exact=cn=reader,dc=example size=1000 size.prtotal=unlimited
limits dn.exact=cn=capped,dc=example size=1000
access to * by users read by anonymous auth
`

type slapd struct{ plain, secure, certificate string }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, text string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func start(t *testing.T, ldif string) slapd {
	t.Helper()
	path := program.Need(t, "slapd")
	certificate, key := keyPair(t)
	conf := write(t, fmt.Sprintf(config, certificate, key, t.TempDir()))
	if out, err := exec.CommandContext(t.Context(), path, "-T", "add", "-q", "-f", conf, "-l", write(t, ldif)).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}

	plain, secure := freeAddresses(t)
	s := slapd{"ldap://" + plain, "ldaps://" + secure, certificate}
	server := exec.CommandContext(t.Context(), path, "-d", "0", "-f", conf, "-h", s.plain+" "+s.secure)
	server.Stderr = t.Output()
	must(t, server.Start())
	ended := make(chan struct{})
	go func() { _ = server.Wait(); close(ended) }() // the test's end kills it
	t.Cleanup(func() { <-ended })
	for {
		if conn, err := net.Dial("tcp", secure); err == nil {
			must(t, conn.Close())
			return s
		}
		select {
		case <-ended:
			t.Fatalf("slapd has ended: %v", server.ProcessState)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func freeAddresses(t *testing.T) (string, string) {
	t.Helper()
	var addresses [2]string
	for i := range addresses {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		defer listener.Close()
		addresses[i] = listener.Addr().String()
	}
	return addresses[0], addresses[1]
}

func keyPair(t *testing.T) (certificateFile, keyFile string) {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour)}
	template.Subject.CommonName = "directory"
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	return write(t, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))),
		write(t, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
}
