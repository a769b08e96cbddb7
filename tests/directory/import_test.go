package directory

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/staff"
)

const people = 1200

func personDN(i int) string { return fmt.Sprintf("uid=u%d,ou=Shop %d,ou=Plant,dc=example", i, i%3) }

// plant has three shops, and a group of every second person.
func plant() string {
	var b strings.Builder
	b.WriteString("dn: dc=example\nobjectClass: domain\n\ndn: ou=Plant,dc=example\nobjectClass: organizationalUnit\n\n")
	for _, account := range []string{"reader", "capped"} {
		fmt.Fprintf(&b, "dn: cn=%s,dc=example\nobjectClass: person\nsn: account\nuserPassword: password\n\n", account)
	}
	for shop := range 3 {
		fmt.Fprintf(&b, "dn: ou=Shop %d,ou=Plant,dc=example\nobjectClass: organizationalUnit\n\n", shop)
	}
	for i := range people {
		fmt.Fprintf(&b, "dn: %s\nobjectClass: inetOrgPerson\ncn: Рабочий %d\nsn: %[2]d\ntitle: Токарь\n\n", personDN(i), i)
	}
	b.WriteString("dn: cn=even,dc=example\nobjectClass: groupOfNames\n")
	for i := 0; i < people; i += 2 {
		fmt.Fprintf(&b, "member: %s\n", personDN(i))
	}
	return b.String()
}

func TestImportFromServer(t *testing.T) {
	server := start(t, plant())
	reader := staff.Server{BindDN: "cn=reader,dc=example", Password: "password"}
	files := []access.File{{Name: "main.yaml", Data: []byte("labels: [open]\n")}}
	plan := func(url string, s staff.Server) (staff.Plan, error) {
		roster, err := staff.Read(t.Context(), staff.Source{Place: url, Server: s})
		if err != nil {
			return staff.Plan{}, err
		}
		return roster.Plan(files, staff.Options{DefaultPosition: "none", DefaultGroup: "none", MaxDisabled: 10})
	}
	plain, secure := server.plain+"/dc=example", server.secure+"/dc=example"

	first, err := plan(plain, reader)
	must(t, err)
	files, err = edit.Apply(files, first.Ops...)
	must(t, err)
	model, err := access.Parse(files)
	must(t, err)
	if len(model.Users) != people || model.Groups["ldap/plant/shop 2"].Parent != "ldap/plant" {
		t.Fatalf("got %d users, and the groups %v", len(model.Users), model.Groups)
	}
	for i := range people {
		groups := []string{"ldap/cn=even", fmt.Sprint("ldap/plant/shop ", i%3)}[i%2:]
		if u := model.Users[fmt.Sprint("u", i)]; u.Name != fmt.Sprint("Рабочий ", i) || u.Position != "Токарь" || !slices.Equal(u.Groups, groups) || u.Disabled {
			t.Fatalf("got %+v, want the groups %q", u, groups)
		}
	}

	for url, s := range map[string]staff.Server{
		plain:  {BindDN: reader.BindDN, PasswordFile: write(t, "password\r\n"), StartTLS: true, CAFile: server.certificate},
		secure: {BindDN: reader.BindDN, Password: "password", CAFile: server.certificate},
	} {
		if again, err := plan(url, s); err != nil || len(again.Ops) != 0 {
			t.Errorf("a second run on %s: %v, %q", url, err, again.Changes)
		}
	}

	for _, c := range []struct {
		want, url string
		server    staff.Server
	}{
		{"gave only a part", plain, staff.Server{BindDN: "cn=capped,dc=example", Password: "password"}},
		{"Invalid Credentials", plain, staff.Server{BindDN: reader.BindDN, Password: "wrong"}},
		{"go together", plain, staff.Server{BindDN: reader.BindDN}},
		{"Insufficient Access", plain, staff.Server{}},
		{"No Such Object", server.plain + "/ou=Typo,dc=example", reader},
		{"unknown authority", secure, reader},
		{"unknown authority", plain, staff.Server{BindDN: reader.BindDN, Password: "password", StartTLS: true}},
		{"lists nobody", plain, staff.Server{BindDN: reader.BindDN, Password: "password", Filter: "title=Nobody"}},
		{"would disable 800 of the 1200", server.plain + "/ou=Shop%201,ou=Plant,dc=example", reader},
	} {
		if _, err := plan(c.url, c.server); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}

	conn := server.root(t)
	must(t, conn.Del(ldap.NewDelRequest(personDN(3), nil)))
	must(t, conn.ModifyDN(ldap.NewModifyDNRequest(personDN(1), "uid=u1", true, "ou=Shop 2,ou=Plant,dc=example")))
	reader.Filter = "(!(uid=u5))"
	later, err := plan(plain, reader)
	must(t, err)
	want := []string{"~ user u1: groups ldap/plant/shop 1 → ldap/plant/shop 2", "~ user u3: disabled none → true", "~ user u5: disabled none → true"}
	if !slices.Equal(later.Changes, want) {
		t.Errorf("got %q, want %q", later.Changes, want)
	}
}
