package signin_test

import (
	"encoding/base64"
	"net"
	"net/http"
	"path/filepath"
	"testing"

	"github.com/jcmturner/gokrb5/v8/asn1tools"
	"github.com/jcmturner/gokrb5/v8/iana/addrtype"
	"github.com/jcmturner/gokrb5/v8/messages"
	"github.com/jcmturner/gokrb5/v8/spnego"
	"github.com/jcmturner/gokrb5/v8/types"

	"dopusk/server"
)

const notAccepted = "Your workplace account was not accepted."

// wantRefused checks that the token gives the password form, and no new challenge to loop on.
func (w *world) wantRefused(token, failure, cause string) {
	w.t.Helper()
	b := w.browser()
	answer := b.get("/signin", "Authorization", token)
	w.want(answer, http.StatusUnauthorized, failure)
	w.want(answer, http.StatusUnauthorized, `name="password"`)
	if challenge := answer.Header.Get("WWW-Authenticate"); challenge != "" {
		w.t.Errorf("challenged again with %q", challenge)
	}
	w.wantCause(cause)
	b.wantStranger()
}

func (b *browser) wantChallenge(path string) {
	b.t.Helper()
	answer := b.get(path)
	b.want(answer, http.StatusUnauthorized, `name="password"`)
	if challenge := answer.Header.Get("WWW-Authenticate"); challenge != "Negotiate" {
		b.t.Errorf("challenged with %q", challenge)
	}
}

func TestKerberos(t *testing.T) {
	t.Parallel()
	k := startKDC(t)
	ways := server.SignIn{Keytab: k.keytab}
	must(t, ways.Check())

	t.Run("a ticket opens one session", func(t *testing.T) {
		w := startBeside(t, ways)
		b, token := w.browser(), k.token(t, "ann", home, service)
		b.wantChallenge("/signin")
		w.wantRedirect(b.get("/signin?next=/desk", "Authorization", token), "/desk")
		b.wantUser("ann", "kerberos")
		w.wantRefused(token, notAccepted, "replay")
		w.signedIn().wantUser("ann", "password")
	})

	t.Run("signing out does not sign back in", func(t *testing.T) {
		w := startBeside(t, ways)
		b := w.browser()
		b.get("/signin", "Authorization", k.token(t, "ann", home, service))
		w.wantRedirect(b.post("/signout", nil), "/signin")
		w.want(b.get("/signin", "Authorization", k.token(t, "ann", home, service)), http.StatusOK, "/signin/kerberos")
		b.wantStranger()
		b.wantChallenge("/signin/kerberos")
		w.wantRedirect(b.get("/signin/kerberos", "Authorization", k.token(t, "ann", home, service)), "/")
		b.wantUser("ann", "kerberos")
	})

	t.Run("the ticket's realm counts", func(t *testing.T) {
		startBeside(t, ways).wantRefused(k.token(t, "ann", foreign, service), notAccepted, "ann@OTHER.TEST is of a realm that is not accepted")
		w := startBeside(t, server.SignIn{Keytab: k.keytab, Realms: []string{foreign}})
		w.wantRedirect(w.browser().get("/signin", "Authorization", k.token(t, "ann", foreign, service)), "/")
		w.wantRefused(k.token(t, "ann", home, service), notAccepted, "ann@PLANT.TEST is of a realm that is not accepted")
	})

	t.Run("good tickets of the wrong kind", func(t *testing.T) {
		w := startBeside(t, ways)
		w.wantRefused(k.token(t, "nobody", home, service), noAccess, `no user "nobody"`)
		w.wantRefused(k.token(t, "dan", home, service), noAccess, `no user "dan"`)
		w.wantRefused(k.token(t, "ann/admin", home, service), notAccepted, "not a person's")
		w.wantRefused(k.token(t, "ann", home, "host/archive.plant.test"), notAccepted, "key not found")
	})

	t.Run("a service in another letter case", func(t *testing.T) {
		w := startBeside(t, ways)
		w.wantRedirect(w.browser().get("/signin", "Authorization", k.tokenAs(t, service, "http/ARCHIVE.Plant.test")), "/")
		w.wantRefused(k.tokenAs(t, service, "HTTP/other.plant.test"), notAccepted, "key not found")
		w.wantRefused(k.tokenAs(t, "host/archive.plant.test", "http/archive.plant.test"), notAccepted, "not valid")
	})

	t.Run("tickets with addresses", func(t *testing.T) {
		w := startBeside(t, ways)
		netBIOS := types.HostAddress{AddrType: addrtype.NetBios, Address: []byte("DESK-17         ")}
		here, elsewhere := types.HostAddressFromNetIP(net.ParseIP(w.browser().ip)), types.HostAddressFromNetIP(net.ParseIP("192.0.2.99"))
		w.wantRedirect(w.browser().get("/signin", "Authorization", k.tokenAs(t, service, service, netBIOS)), "/")
		w.wantRedirect(w.browser().get("/signin", "Authorization", k.tokenAs(t, service, service, netBIOS, here)), "/")
		w.wantRefused(k.tokenAs(t, service, service, netBIOS, elsewhere), notAccepted, "BADADDR")
		w.wantRefused(k.tokenAs(t, service, service, elsewhere), notAccepted, "BADADDR")
	})

	t.Run("tokens with no ticket", func(t *testing.T) {
		w := startBeside(t, ways)
		ntlm := []byte("NTLMSSP\x00\x01\x00\x00\x00\x97\x82\x08\xe2")
		w.wantRefused("Negotiate "+base64.StdEncoding.EncodeToString(ntlm), "offered NTLM", "NTLM")
		w.wantRefused(wrap(t, spnego.NegTokenInit{MechTokenBytes: ntlm}), "offered NTLM", "NTLM")
		w.wantRefused(wrap(t, spnego.NegTokenInit{}), notAccepted, "no Kerberos ticket")
		w.wantRefused(wrap(t, spnego.NegTokenInit{MechTokenBytes: errorToken(t)}), notAccepted, "no Kerberos ticket")
		w.wantRefused("Negotiate", notAccepted, "no Kerberos ticket")
		w.wantRefused("Negotiate !", notAccepted, "base64")
	})

	t.Run("a keytab with an old key version", func(t *testing.T) { // last, because it changes the key
		w := startBeside(t, ways)
		k.admin(t, home, "ktadd", "-k", filepath.Join(k.dir, "newer"), service)
		w.wantRefused(k.token(t, "ann", home, service), notAccepted, "kvno: 3")
		k.admin(t, home, "ktadd", "-k", k.keytab, service)
		w.wantRedirect(w.browser().get("/signin", "Authorization", k.token(t, "ann", home, service)), "/")
	})
}

func errorToken(t *testing.T) []byte {
	t.Helper()
	message := messages.NewKRBError(types.NewPrincipalName(1, service), home, 41, "")
	raw, err := message.Marshal()
	must(t, err)
	const kerberosOID, errorID = "\x06\x09\x2a\x86\x48\x86\xf7\x12\x01\x02\x02", "\x03\x00"
	return asn1tools.AddASNAppTag(append([]byte(kerberosOID+errorID), raw...), 0)
}
