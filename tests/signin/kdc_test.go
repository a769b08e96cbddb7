package signin_test

import (
	"bufio"
	"encoding/base64"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jcmturner/gokrb5/v8/client"
	"github.com/jcmturner/gokrb5/v8/config"
	"github.com/jcmturner/gokrb5/v8/messages"
	"github.com/jcmturner/gokrb5/v8/spnego"
	"github.com/jcmturner/gokrb5/v8/types"

	"dopusk/tests/internal/program"
)

const home, foreign, service = "PLANT.TEST", "OTHER.TEST", "HTTP/archive.plant.test"

const kdcConfig = `[libdefaults]
 default_realm = PLANT.TEST
 dns_lookup_kdc = false
 dns_lookup_realm = false
 dns_canonicalize_hostname = false
 rdns = false
 udp_preference_limit = 1
[kdcdefaults]
 kdc_listen = ""
 kdc_tcp_listen = ADDRESS
[logging]
 default = STDERR
[domain_realm]
 .plant.test = PLANT.TEST
 archive.plant.test = PLANT.TEST
[realms]
 PLANT.TEST = {
  kdc = ADDRESS
  database_name = DIR/plant
  key_stash_file = DIR/plant.stash
 }
 OTHER.TEST = {
  kdc = ADDRESS
  database_name = DIR/other
  key_stash_file = DIR/other.stash
 }
`

// A kdc is MIT's, on loopback. It serves two realms, and the home one trusts the foreign one.
type kdc struct{ dir, config, keytab string }

func startKDC(t *testing.T) kdc {
	t.Helper()
	k := kdc{dir: t.TempDir()}
	k.config, k.keytab = filepath.Join(k.dir, "krb5.conf"), filepath.Join(k.dir, "keytab")
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer free.Close()
	must(t, os.WriteFile(k.config, []byte(strings.NewReplacer("ADDRESS", free.Addr().String(), "DIR", k.dir).Replace(kdcConfig)), 0o600))
	for _, realm := range []string{home, foreign} {
		k.run(t, "kdb5_util", "-r", realm, "-P", "master", "create", "-s")
		k.admin(t, realm, "addprinc", "-pw", "secret", "ann")
		k.admin(t, realm, "addprinc", "-pw", "shared", "krbtgt/"+home+"@"+foreign)
	}
	for _, user := range []string{"ann/admin", "dan", "nobody"} {
		k.admin(t, home, "addprinc", "-pw", "secret", user)
	}
	for _, name := range []string{service, "host/archive.plant.test"} {
		k.admin(t, home, "addprinc", "-randkey", name)
		k.admin(t, home, "ktadd", "-k", k.keytab, name)
	}

	process := k.command(t, "krb5kdc", "-n", "-r", home, "-r", foreign)
	log, err := process.StderrPipe()
	must(t, err)
	must(t, free.Close())
	must(t, process.Start())
	t.Cleanup(func() { _ = process.Wait() }) // the test's context kills it
	lines, said := bufio.NewScanner(log), ""
	for !strings.Contains(said, "commencing operation") {
		if !lines.Scan() {
			t.Fatalf("the KDC did not start:\n%s", said)
		}
		said += lines.Text() + "\n"
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	return k
}

func (k kdc) command(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	command := exec.CommandContext(t.Context(), program.Need(t, name), args...)
	command.Env = []string{"KRB5_CONFIG=" + k.config, "KRB5_KDC_PROFILE=" + k.config, "KRB5CCNAME=MEMORY:", "KRB5RCACHEDIR=" + k.dir}
	return command
}

func (k kdc) run(t *testing.T, name string, args ...string) {
	t.Helper()
	if output, err := k.command(t, name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, output)
	}
}

func (k kdc) admin(t *testing.T, realm string, args ...string) {
	t.Helper()
	k.run(t, "kadmin.local", append([]string{"-r", realm, "-p", "test"}, args...)...)
}

// token gets a ticket for a service. The authenticator, which the client writes, always names the home realm.
func (k kdc) token(t *testing.T, user, realm, service string) string {
	t.Helper()
	settings, err := config.Load(k.config)
	must(t, err)
	workstation := client.NewWithPassword(user, realm, "secret", settings, client.DisablePAFXFAST(true))
	defer workstation.Destroy()
	must(t, workstation.Login())
	ticket, key, err := workstation.GetServiceTicket(service)
	must(t, err)
	first, err := spnego.NewNegTokenInitKRB5(client.NewWithPassword(user, home, "", settings), ticket, key)
	must(t, err)
	return wrap(t, first)
}

func wrap(t *testing.T, first spnego.NegTokenInit) string {
	t.Helper()
	raw, err := (&spnego.SPNEGOToken{Init: true, NegTokenInit: first}).Marshal()
	must(t, err)
	return "Negotiate " + base64.StdEncoding.EncodeToString(raw)
}

// tokenAs gets ann a ticket that is bound to the addresses, and renames its service, which a ticket has in the clear.
func (k kdc) tokenAs(t *testing.T, service, spelling string, addresses ...types.HostAddress) string {
	t.Helper()
	settings, err := config.Load(k.config)
	must(t, err)
	workstation := client.NewWithPassword("ann", home, "secret", settings, client.DisablePAFXFAST(true))
	request, err := messages.NewASReq(home, settings, workstation.Credentials.CName(), types.NewPrincipalName(1, service))
	must(t, err)
	request.ReqBody.Addresses = addresses
	reply, err := workstation.ASExchange(home, request, 0)
	must(t, err)
	reply.Ticket.SName = types.NewPrincipalName(1, spelling)
	first, err := spnego.NewNegTokenInitKRB5(workstation, reply.Ticket, reply.DecryptedEncPart.Key)
	must(t, err)
	return wrap(t, first)
}
