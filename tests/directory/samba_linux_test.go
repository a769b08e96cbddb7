package directory

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"unicode/utf16"

	"github.com/go-ldap/ldap/v3"

	"dopusk/tests/internal/program"
)

const (
	realm, domainDN = "PLANT.TEST", "DC=plant,DC=test"
	administrator   = "Administrator@plant.test"
	domainPassword  = "Secret-123"
)

// It runs no DNS and no file server.
const sambaConfig = `[global]
realm = PLANT.TEST
workgroup = PLANT
netbios name = DC
server role = active directory domain controller
server services = ldap kdc
interfaces = 127.0.0.1/8
bind interfaces only = yes
tls certfile = %[2]s
tls cafile = %[2]s
tls keyfile = %[3]s
private dir = %[1]s/private
binddns dir = %[1]s/dns
state directory = %[1]s/state
cache directory = %[1]s
lock directory = %[1]s
pid directory = %[1]s
ncalrpc dir = %[1]s/rpc
log file = %[1]s/log
[sysvol]
path = %[1]s/sysvol
[netlogon]
path = %[1]s/sysvol/scripts
`

// samba-tool would also give the shared folders to other users, which only the real root can.
const provision = `import logging, sys
from samba.auth import system_session
from samba.dsdb import DS_DOMAIN_FUNCTION_2008_R2
from samba.provision import provision
provision(logging.getLogger(), system_session(), smbconf=sys.argv[1], adminpass=sys.argv[2], realm="PLANT.TEST", domain="PLANT",
    hostname="dc", serverrole="dc", dns_backend="NONE", dom_for_fun_level=DS_DOMAIN_FUNCTION_2008_R2, useeadb=True, skip_sysvolacl=True)
`

// A controller is Samba's, signed in to as the administrator. Its ports are fixed, so it needs a network of its own.
type controller struct {
	*ldap.Conn
	t                   *testing.T
	config, certificate string
}

func startController(t *testing.T) controller {
	t.Helper()
	run(t, "ip", "link", "set", "lo", "up")
	dir, err := os.MkdirTemp("", "dc") // the test's own is too long a path for a socket
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	certificate, key := keyPair(t)
	c := controller{t: t, config: write(t, fmt.Sprintf(sambaConfig, dir, certificate, key)), certificate: certificate}
	run(t, "/usr/bin/python3", "-c", provision, c.config, domainPassword) // the one that has Samba's modules

	server := exec.CommandContext(t.Context(), program.Need(t, "samba"), "--interactive", "--model=single", "--configfile", c.config)
	serve(t, server, "127.0.0.1:636", "127.0.0.1:88")
	pem, err := os.ReadFile(certificate)
	must(t, err)
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(pem)
	c.Conn, err = ldap.DialURL("ldaps://127.0.0.1", ldap.DialWithTLSConfig(&tls.Config{RootCAs: trusted}))
	must(t, err)
	t.Cleanup(func() { _ = c.Close() }) // the server may be gone
	must(t, c.Bind(administrator, domainPassword))
	return c
}

func (c controller) addUser(dn, login string, pairs ...string) {
	c.t.Helper()
	password, err := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(`"`+domainPassword+`"`)))
	must(c.t, err)
	add(c.t, c.Conn, dn, "user", append(pairs, "sAMAccountName", login, "userAccountControl", "512", "unicodePwd", string(password))...)
}

func (c controller) get(dn, attribute string) string {
	c.t.Helper()
	result, err := c.Search(&ldap.SearchRequest{BaseDN: dn, Filter: "(objectClass=*)", Attributes: []string{attribute}})
	must(c.t, err)
	return result.Entries[0].GetAttributeValue(attribute)
}

func (c controller) tool(args ...string) string {
	c.t.Helper()
	return run(c.t, "samba-tool", append(args, "--configfile", c.config)...)
}

func (c controller) keytab(service string) (path string) {
	c.t.Helper()
	c.addUser("CN=archive,CN=Users,"+domainDN, "archive", "servicePrincipalName", service, "msDS-SupportedEncryptionTypes", "24")
	path = filepath.Join(c.t.TempDir(), "keytab")
	c.tool("domain", "exportkeytab", path, "--principal", service)
	return path
}
