package leak

import (
	"bytes"
	"compress/gzip"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"encoding/hex"
	"encoding/pem"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/bundles"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestNoSecretReachesALogAnAnswerOrTheDisk(t *testing.T) {
	logFile, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	defer logFile.Close()
	key, keyText := signingKey(t)
	o := openOffice(t, archive.Options{
		Rules: site.Folder(t, officeRules), SigningKey: key, Log: slog.New(slog.NewTextHandler(logFile, &slog.HandlerOptions{Level: slog.LevelDebug})),
	}, everyWay(t))

	secrets, places := map[string]bool{password: true, clientSecret: true, kerberosKey: true, keyText: true}, map[string]string{}
	for _, name := range routesOf(t, o.world) {
		for _, by := range o.callers {
			for i, r := range routes[name].recipes {
				got := o.do(o.prepare(r.to(name), by), o.passOf(by))
				secrets[by.token], secrets[by.session] = true, true
				places[fmt.Sprint(name, " ", i, " with ", by.name)] = fmt.Sprint(got.Header) + unzipped(t, got.Body)
			}
		}
	}
	for i, got := range o.slips() {
		places[fmt.Sprint("slip ", i)] = got.Body
	}
	var backup bytes.Buffer
	_, err = o.Backup(t.Context(), &backup, nil)
	must(t, err)
	log, err := os.ReadFile(logFile.Name())
	must(t, err)
	if !bytes.Contains(log, []byte("route=/signin/oidc/callback")) {
		t.Fatalf("the log lacks the requests:\n%s", log)
	}
	places["the backup"], places["the log"] = backup.String(), string(log)
	eachFile(t, o.Options.State, func(name string, content []byte) { places[name] = string(content) }, "")
	if o.Options.Database != "" {
		places["the database"] = o.selectText(`SELECT string_agg(rows || lower(rows), '')
			FROM pg_tables, set_config('xmlbinary', 'hex', true), CAST(query_to_xml(format('TABLE %I.%I', schemaname, tablename), true, false, '') AS text) AS rows
			WHERE schemaname = 'dopusk'`) // its hex has capitals
	}

	delete(secrets, "")
	for place, text := range places {
		for secret := range secrets {
			expectNo(t, secret, place, text)
		}
	}
}

// slips puts secrets where people put them by mistake, and has a provider quote one back.
func (o *office) slips() []site.Answer {
	token := o.callers[2].token
	trip := o.do(plain.to("GET /signin/oidc"), pass{})
	sent, err := url.Parse(trip.Header.Get("Location"))
	must(o.t, err)
	state, err := http.ParseSetCookie(trip.Header.Get("Set-Cookie"))
	must(o.t, err)
	o.do(form("login="+password+"&password=reader").to("POST /signin"), pass{}) // the form comes back as it was typed
	return []site.Answer{
		o.do(query("code=any&state="+sent.Query().Get("state")).to("GET /signin/oidc/callback"), pass{"Cookie", state.Name + "=" + state.Value}),
		o.do(query("access_token="+token).to("GET /v1/cards"), bearer(token)),
		o.do(plain.with("X-Request-ID", token).to("GET /v1/status"), bearer(token)),
		o.do(plain.to("GET /v1/status"), pass{"Authorization", token}),
		o.do(plain.to("GET /v1/status"), bearer(token+"x")),
		o.do(plain.to("GET /signin/kerberos"), pass{"Authorization", "Basic " + base64.StdEncoding.EncodeToString([]byte(password))}),
	}
}

func expectNo(t *testing.T, secret, place, text string) {
	t.Helper()
	for _, form := range []string{secret, hex.EncodeToString([]byte(secret)), base64.RawStdEncoding.EncodeToString([]byte(secret[:len(secret)/3*3]))} {
		if at := strings.Index(text, form); at >= 0 {
			t.Errorf("%s has the secret %s: %q", place, secret, text[max(0, at-200):at+len(form)])
		}
	}
}

// signingKey also returns a line of its file, which has the private part.
func signingKey(t *testing.T) (*bundles.SigningKey, string) {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	der, err := x509.MarshalECPrivateKey(private)
	must(t, err)
	path, text := filepath.Join(t.TempDir(), "key.pem"), pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: der})
	must(t, os.WriteFile(path, text, 0o600))
	key, err := bundles.ReadSigningKey(path)
	must(t, err)
	return key, strings.Split(string(text), "\n")[1]
}

func unzipped(t *testing.T, body string) string {
	packed, err := gzip.NewReader(strings.NewReader(body))
	if err != nil {
		return body
	}
	content, err := io.ReadAll(packed)
	must(t, err)
	return string(content)
}
