package directory

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/go-ldap/ldap/v3"
	"github.com/jcmturner/gokrb5/v8/client"
	"github.com/jcmturner/gokrb5/v8/config"
	"github.com/jcmturner/gokrb5/v8/spnego"

	"dopusk/data/staff"
	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/namespace"
	"dopusk/tests/internal/program"
	"dopusk/tests/internal/site"
)

const (
	plantDN, shopDN = "OU=Завод," + domainDN, "OU=Цех 1,OU=Завод," + domainDN
	service         = "HTTP/archive.plant.test"
)

const domainRules = `rules:
  - {id: all, who: {group: "ldap/cn=users/cn=domain users"}, what: everything, allow: view}
  - {id: temporary, who: {group: "ldap/завод/cn=временные"}, what: everything, allow: view}
  - {id: ivanova, who: {user: ivanova}, what: {product: a}, deny: card}
  - {id: shop, who: {group: ldap/завод/цех 1}, what: {product: b}, deny: card}
  - {id: outsiders, who: {group: "ldap/cn=users/cn=внешние"}, what: {product: c}, deny: card}
`

func TestActiveDirectory(t *testing.T) {
	program.Need(t, "samba")
	if !namespace.Enter(t, syscall.CLONE_NEWNET) {
		return
	}
	dc := startController(t)
	ivanova, kim, guest := "CN=Иванова Алёна,"+shopDN, `CN=Ким\, Юрий,`+plantDN, "CN=Гость,"+plantDN
	temporary, contractors := "CN=Временные,"+plantDN, "CN=Подрядчики,CN=Users,"+domainDN
	add(t, dc.Conn, plantDN, "organizationalUnit")
	add(t, dc.Conn, shopDN, "organizationalUnit")
	add(t, dc.Conn, "OU=Производство,"+plantDN, "organizationalUnit")
	dc.addUser(ivanova, "ivanova", "title", "Инженер")
	dc.addUser(kim, "Ким", "accountExpires", "0")
	dc.addUser(guest, "visitor")
	dc.addUser("CN=Истёк,"+plantDN, "expired", "accountExpires", "132000000000000000")
	dc.addUser("CN=Отключён,"+plantDN, "off")
	set(t, dc.Conn, "CN=Отключён,"+plantDN, "userAccountControl", "514")
	set(t, dc.Conn, shopDN, "managedBy", ivanova)
	add(t, dc.Conn, temporary, "group", "member", guest)
	add(t, dc.Conn, contractors, "group", "member", temporary)
	add(t, dc.Conn, "CN=Внешние,CN=Users,"+domainDN, "group", "member", contractors)
	set(t, dc.Conn, guest, "primaryGroupID", dc.get(temporary, "primaryGroupToken"))

	f := newFolder(t)
	source := staff.Source{Place: "ldaps://127.0.0.1/" + plantDN, Server: staff.Server{BindDN: administrator, Password: domainPassword, CAFile: dc.certificate}}
	f.mustImport(source)
	f.write("access.yaml", domainRules)
	f.wantCards(map[string]string{"ivanova": "c", "ким": "abc", "visitor": "ab", "expired": "", "off": ""})
	before := f.model().Users["ivanova"]
	if shown := dc.tool("user", "show", "ivanova"); before.Name != "Иванова Алёна" || !strings.Contains(shown, "objectGUID: "+before.Person+"\n") {
		t.Errorf("got %+v for\n%s", before, shown)
	}

	t.Log("an export of the whole domain says what the server does")
	whole := source
	whole.Place = "ldaps://127.0.0.1/" + domainDN
	twin := newFolder(t)
	twin.mustImport(whole)
	t.Setenv("LDAPTLS_REQCERT", "never")
	export := run(t, "ldapsearch", "-x", "-H", "ldaps://127.0.0.1", "-D", administrator, "-w", domainPassword, "-b", domainDN)
	if plan := twin.mustImport(staff.Source{Place: write(t, export)}); plan.Changes != nil {
		t.Errorf("the export changes %q", plan.Changes)
	}

	s := site.StartWith(t, archive.Options{Rules: f.dir, Serving: true}, server.Options{SignIn: server.SignIn{Keytab: dc.keytab(service)}})
	wantSignIn(t, s, "ivanova", "")
	wantSignIn(t, s, "Ким", "")
	wantSignIn(t, s, "off", "KDC_ERR_CLIENT_REVOKED")
	wantSignIn(t, s, "expired", "KDC_ERR_CLIENT_REVOKED")
	wantSignIn(t, s, "Administrator", "401")

	t.Log("a new surname, a department renamed and moved, a login reused, an account renewed and one disabled")
	early, err := negotiate("Ким", s.URL)
	must(t, err)
	set(t, dc.Conn, ivanova, "sAMAccountName", "petrova")
	must(t, dc.ModifyDN(ldap.NewModifyDNRequest(ivanova, "CN=Петрова Алёна", true, "")))
	must(t, dc.ModifyDN(ldap.NewModifyDNRequest(shopDN, "OU=Сборка", true, "OU=Производство,"+plantDN)))
	dc.addUser("CN=Иванова Ольга,"+plantDN, "ivanova")
	set(t, dc.Conn, "CN=Истёк,"+plantDN, "accountExpires", "9223372036854775807")
	set(t, dc.Conn, kim, "userAccountControl", "514")
	f.mustImport(source)
	f.wantCards(map[string]string{"petrova": "c", "ivanova": "abc", "ким": "", "visitor": "ab", "expired": "abc", "off": ""})
	m := f.model()
	if shop := m.Groups["ldap/завод/цех 1"]; m.Users["petrova"].Person != before.Person || shop.Name != "Сборка" || shop.Head != "petrova" || shop.Parent != "ldap/завод/производство" {
		t.Errorf("got %+v in %+v", m.Users["petrova"], shop)
	}
	s.Reload(t.Context())
	wantSignIn(t, s, "petrova", "")
	wantSignIn(t, s, "expired", "")
	if err := signIn(early); err == nil || !strings.Contains(err.Error(), "401") {
		t.Errorf("a ticket from before the account was disabled: %v", err)
	}
}

const workstationConfig = `[libdefaults]
 default_realm = PLANT.TEST
 udp_preference_limit = 1
[realms]
 PLANT.TEST = {
  kdc = 127.0.0.1:88
 }
`

// negotiate gets a ticket from the controller, and puts it in a request to sign in.
func negotiate(login, url string) (*http.Request, error) {
	settings, err := config.NewFromString(workstationConfig)
	if err != nil {
		return nil, err
	}
	workstation := client.NewWithPassword(login, realm, domainPassword, settings, client.DisablePAFXFAST(true))
	defer workstation.Destroy()
	request, err := http.NewRequest(http.MethodGet, url+"/signin", nil)
	if err != nil {
		return nil, err
	}
	return request, spnego.SetSPNEGOHeader(workstation, request, service)
}

func signIn(request *http.Request) error {
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusSeeOther || !slices.ContainsFunc(response.Cookies(), func(c *http.Cookie) bool { return c.Name == "dopusk_session" }) {
		return errors.New(response.Status)
	}
	return nil
}

func wantSignIn(t *testing.T, s *site.Site, login, refusal string) {
	t.Helper()
	request, err := negotiate(login, s.URL)
	if err == nil {
		err = signIn(request)
	}
	if (err == nil) != (refusal == "") || err != nil && !strings.Contains(err.Error(), refusal) {
		t.Errorf("%s: got %v, want the refusal %q", login, err, refusal)
	}
}
