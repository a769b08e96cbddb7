package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func writeKeyPair(ts *testscript.TestScript, args []string) {
	life, err := time.ParseDuration(args[1])
	ts.Check(err)
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	ts.Check(err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(life)}
	template.Subject.CommonName = args[0]
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	ts.Check(err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]+".crt"), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), 0o600))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]+".key"), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600))
}

// clientTLS trusts just the certificate in the file $TRUST.
func clientTLS(ts *testscript.TestScript) *tls.Config {
	roots := x509.NewCertPool()
	if file := ts.Getenv("TRUST"); file != "" {
		roots.AppendCertsFromPEM([]byte(ts.ReadFile(file)))
	}
	return &tls.Config{RootCAs: roots}
}

func handshake(ts *testscript.TestScript, args []string) {
	config := clientTLS(ts)
	config.MinVersion = map[string]uint16{"1.1": tls.VersionTLS11, "1.2": tls.VersionTLS12, "1.3": tls.VersionTLS13}[args[0]]
	config.MaxVersion = config.MinVersion
	connection, err := tls.Dial("tcp", strings.TrimPrefix(ts.Getenv("URL"), "https://"), config)
	if err != nil {
		fmt.Fprintln(ts.Stdout(), err)
		return
	}
	defer connection.Close()
	fmt.Fprintln(ts.Stdout(), connection.ConnectionState().PeerCertificates[0].Subject)
}
