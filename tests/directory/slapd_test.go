// Package directory imports staff from real OpenLDAP and Samba servers, and from years of a made-up directory.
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
	"strings"
	"testing"
	"time"

	"github.com/go-ldap/ldap/v3"

	"dopusk/tests/internal/program"
)

// Like Active Directory, it gives 1,000 entries at most unless the reader asks for pages.
// The account "capped" gets no more even then.
const slapdConfig = `include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload memberof
moduleload ppolicy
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
access to dn.exact=cn=hidden,dc=example by * none
access to * by users read by anonymous auth
overlay memberof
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
	conf := write(t, fmt.Sprintf(slapdConfig, certificate, key, t.TempDir()))
	run(t, path, "-T", "add", "-q", "-f", conf, "-l", write(t, ldif))

	plain, secure := freeAddresses(t)
	s := slapd{"ldap://" + plain, "ldaps://" + secure, certificate}
	serve(t, exec.CommandContext(t.Context(), path, "-d", "0", "-f", conf, "-h", s.plain+" "+s.secure), secure)
	return s
}

// root may change the directory.
func (s slapd) root(t *testing.T) *ldap.Conn {
	t.Helper()
	conn, err := ldap.DialURL(s.plain)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() }) // the server may be gone
	must(t, conn.Bind("cn=root,dc=example", "root-password"))
	return conn
}

// add takes pairs of an attribute and a value.
func add(t *testing.T, conn *ldap.Conn, dn, class string, pairs ...string) {
	t.Helper()
	request := ldap.NewAddRequest(dn, nil)
	request.Attribute("objectClass", []string{class})
	for i := 0; i < len(pairs); i += 2 {
		request.Attribute(pairs[i], pairs[i+1:i+2])
	}
	must(t, conn.Add(request))
}

func set(t *testing.T, conn *ldap.Conn, dn, attribute string, values ...string) {
	t.Helper()
	request := ldap.NewModifyRequest(dn, nil)
	request.Replace(attribute, values)
	must(t, conn.Modify(request))
}

func run(t *testing.T, name string, args ...string) (stdout string) {
	t.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), program.Need(t, name), args...)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", name, err, out, &stderr)
	}
	return string(out)
}

// serve returns once the server listens on all the addresses.
func serve(t *testing.T, server *exec.Cmd, addresses ...string) {
	t.Helper()
	server.Stdout, server.Stderr = t.Output(), t.Output()
	must(t, server.Start())
	ended := make(chan struct{})
	go func() { _ = server.Wait(); close(ended) }() // the test's end kills it
	t.Cleanup(func() { <-ended })
	for len(addresses) > 0 {
		if conn, err := net.Dial("tcp", addresses[0]); err == nil {
			must(t, conn.Close())
			addresses = addresses[1:]
		}
		select {
		case <-ended:
			t.Fatalf("%s has ended: %v", server.Path, server.ProcessState)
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
