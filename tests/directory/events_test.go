package directory

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"

	"dopusk/data/edit"
	"dopusk/data/staff"
)

// The group spells Иванова's DN in other letters, with two spaces, and with й in two parts.
const workshop = `dn: dc=example
objectClass: domain

dn: cn=reader,dc=example
objectClass: person
sn: account
userPassword: password

dn: ou=Plant,dc=example
objectClass: organizationalUnit

dn: ou=Литейный цех,ou=Plant,dc=example
objectClass: organizationalUnit

dn: cn=Иванова,ou=Литейный цех,ou=Plant,dc=example
objectClass: inetOrgPerson
sn: Иванова
uid: ivanova

dn: uid=kim,ou=Plant,dc=example
objectClass: inetOrgPerson
cn: Kim
sn: Kim

dn: cn=trainees,ou=Plant,dc=example
objectClass: groupOfNames
member: commonName=ИВАНОВА,ou=литеи` + "\u0306" + `ный  Цех,ou=plant,dc=example
`

const workshopRules = `rules:
  - {id: all, who: everyone, what: everything, allow: view}
  - {id: ivanova, who: {user: ivanova}, what: {product: a}, deny: card}
  - {id: foundry, who: {group: ldap/plant/литейный цех}, what: {product: b}, deny: card}
  - {id: trainees, who: {group: "ldap/plant/cn=trainees"}, what: {product: c}, deny: card}
`

const (
	foundryDN = "ou=Литейный цех,ou=Plant,dc=example"
	ivanovaDN = "cn=Иванова," + foundryDN
	kimDN     = "uid=kim,ou=Plant,dc=example"
)

// A scene is a directory that has been imported, in which Ivanova has only the secret card and Kim all four.
type scene struct {
	*folder
	server slapd
	conn   *ldap.Conn
	source staff.Source
}

func newScene(t *testing.T) scene {
	t.Parallel()
	s := scene{folder: newFolder(t), server: start(t, workshop)}
	s.conn = s.server.root(t)
	s.source = staff.Source{Place: s.server.plain + "/ou=Plant,dc=example", Server: staff.Server{BindDN: "cn=reader,dc=example", Password: "password"}}
	s.mustImport(s.source)
	s.write("access.yaml", workshopRules)
	s.edit(setUser("ivanova", "clearance", "secret"), setUser("kim", "clearance", "secret"))
	s.wantCards(map[string]string{"ivanova": "z", "kim": "abcz"})
	return s
}

func setUser(login, key string, texts ...string) edit.Op {
	return edit.Op{List: "users", ID: login, Set: edit.Item{key: {Texts: texts}}}
}

func (s scene) export(attributes ...string) staff.Source {
	args := []string{"-x", "-H", s.server.plain, "-D", "cn=reader,dc=example", "-w", "password", "-b", "ou=Plant,dc=example"}
	return staff.Source{Place: write(s.t, run(s.t, "ldapsearch", append(args, attributes...)...))}
}

func wantNote(t *testing.T, plan staff.Plan, parts ...string) {
	t.Helper()
	if !slices.ContainsFunc(plan.Notes, func(note string) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(note, part) })
	}) {
		t.Errorf("no note has %q: %q", parts, plan.Notes)
	}
}

func TestNewLoginKeepsTheDenial(t *testing.T) {
	s := newScene(t)
	set(t, s.conn, ivanovaDN, "uid", "petrova")
	s.mustImport(s.source)
	s.wantCards(map[string]string{"petrova": "z", "kim": "abcz"})
}

func TestNewHolderGetsNoClearance(t *testing.T) {
	s := newScene(t)
	must(t, s.conn.Del(ldap.NewDelRequest(kimDN, nil)))
	add(t, s.conn, kimDN, "inetOrgPerson", "cn", "Kim", "sn", "Kim")
	s.mustImport(s.source)
	s.wantCards(map[string]string{"ivanova": "z", "kim": "abc"})
}

func TestRenamedAndMovedGroupsKeepTheirDenials(t *testing.T) {
	s := newScene(t)
	add(t, s.conn, "ou=Works,ou=Plant,dc=example", "organizationalUnit")
	must(t, s.conn.ModifyDN(ldap.NewModifyDNRequest(foundryDN, "ou=Casting", true, "ou=Works,ou=Plant,dc=example")))
	must(t, s.conn.ModifyDN(ldap.NewModifyDNRequest("cn=trainees,ou=Plant,dc=example", "cn=pupils", true, "")))
	set(t, s.conn, "cn=pupils,ou=Plant,dc=example", "member", "cn=Иванова,ou=Casting,ou=Works,ou=Plant,dc=example")
	add(t, s.conn, foundryDN, "organizationalUnit")
	must(t, s.conn.ModifyDN(ldap.NewModifyDNRequest(kimDN, "uid=kim", true, foundryDN)))
	s.mustImport(s.source)
	s.wantCards(map[string]string{"ivanova": "z", "kim": "abcz"})
	if groups := s.model().Users["kim"].Groups; !slices.Equal(groups, []string{"ldap/plant/литейный цех (2)"}) {
		t.Errorf("the namesake is %q", groups)
	}
}

func TestRenamedDepartmentAboveTheBaseKeepsItsID(t *testing.T) {
	s := newScene(t)
	must(t, s.conn.ModifyDN(ldap.NewModifyDNRequest("ou=Plant,dc=example", "ou=Works", true, "")))
	s.source.Place = s.server.plain + "/ou=Литейный цех,ou=Works,dc=example"
	s.mustImport(s.source)
	if groups := s.model().Groups; groups["ldap/plant"].Name != "Works" || groups["ldap/plant/литейный цех"].Parent != "ldap/plant" {
		t.Errorf("got %v", groups)
	}
}

func TestGroupMadeAnewIsNotFreedOfItsDenial(t *testing.T) {
	s := newScene(t)
	must(t, s.conn.Del(ldap.NewDelRequest("cn=trainees,ou=Plant,dc=example", nil)))
	add(t, s.conn, "cn=trainees,ou=Plant,dc=example", "groupOfNames", "member", ivanovaDN)
	_, err := s.plan(s.source)
	advice := regexp.MustCompile("made anew, and would be free of the rule trainees: .*`unit: (.*)`").FindStringSubmatch(fmt.Sprint(err))
	if advice == nil {
		t.Fatalf("got %v", err)
	}
	s.edit(edit.Op{List: "groups", ID: "ldap/plant/cn=trainees", Set: edit.Item{"unit": {Texts: advice[1:]}}})
	s.mustImport(s.source)
	s.wantCards(map[string]string{"ivanova": "z", "kim": "abcz"})
}

func TestOnlyAnExportThatShowsLocksEnables(t *testing.T) {
	s := newScene(t)
	set(t, s.conn, kimDN, "pwdAccountLockedTime", "000001010000Z")
	s.mustImport(s.export("*", "+"))
	locked := map[string]string{"ivanova": "z", "kim": ""}
	s.wantCards(locked)

	if _, err := s.plan(s.export()); err == nil || !strings.Contains(err.Error(), "'*' '+'") {
		t.Errorf("an export with no identities: %v", err)
	}
	wantNote(t, s.mustImport(s.export("*", "entryUUID")), "stay disabled: kim")
	s.wantCards(locked)

	t.Log("as an earlier release left the folder")
	s.edit(setUser("ivanova", "person"), setUser("kim", "person"), setUser("kim", "attributes.imported.ldap.cause"), setUser("kim", "clearance"))
	wantNote(t, s.mustImport(s.export()), "stay disabled: kim")
	s.wantCards(locked)

	for _, attributes := range [][]string{{"*", "+"}, {"-LLL", "*", "+"}, {"*", "entryUUID", "pwdAccountLockedTime"}} {
		s.mustImport(s.source)
		s.wantCards(locked)
		set(t, s.conn, kimDN, "pwdAccountLockedTime")
		s.mustImport(s.export(attributes...))
		s.wantCards(map[string]string{"ivanova": "z", "kim": "abc"})
		set(t, s.conn, kimDN, "pwdAccountLockedTime", "000001010000Z")
	}
}

func TestGroupsOutsideTheBaseAreFollowedOrReported(t *testing.T) {
	s := newScene(t)
	add(t, s.conn, "cn=inner,dc=example", "groupOfNames", "member", kimDN)
	add(t, s.conn, "cn=outer,dc=example", "groupOfNames", "member", "cn=inner,dc=example")
	add(t, s.conn, "cn=hidden,dc=example", "groupOfNames", "member", "cn=outer,dc=example")
	if plan, err := s.plan(s.export("*", "+")); err != nil {
		t.Fatal(err)
	} else {
		wantNote(t, plan, "the groups that they are in are unknown", "cn=inner,dc=example")
	}
	wantNote(t, s.mustImport(s.source), "the groups that they are in are unknown", ": cn=hidden,dc=example")
	s.write("outer.yaml", `rules: [{id: outer, who: {group: "ldap/cn=outer"}, what: {product: a}, deny: card}]`)
	s.wantCards(map[string]string{"ivanova": "z", "kim": "bcz"})
}
