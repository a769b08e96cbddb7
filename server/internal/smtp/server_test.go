package smtp

import (
	"strings"
	"testing"

	"github.com/wneessen/go-mail"
)

func TestAPasswordCrossesANetworkOnlyInTLS(t *testing.T) {
	for address, want := range map[string]Server{
		"smtp://mail.example.org":                 {host: "mail.example.org", port: "25", startTLS: mail.TLSOpportunistic},
		"smtp://mail.example.org?starttls=no":     {host: "mail.example.org", port: "25", startTLS: mail.NoTLS},
		"smtp://a%40b:p%2Fw@mail.example.org:587": {host: "mail.example.org", port: "587", user: "a@b", password: "p/w", startTLS: mail.TLSMandatory},
		"smtps://a:pw@mail.example.org":           {host: "mail.example.org", port: "465", user: "a", password: "pw", implicitTLS: true, startTLS: mail.NoTLS},
		"smtp://a:pw@[::1]":                       {host: "::1", port: "25", user: "a", password: "pw", startTLS: mail.TLSOpportunistic},
	} {
		if got, err := Parse(address, "", ""); err != nil || *got != want {
			t.Errorf("%s: got %+v, %v", address, got, err)
		}
	}
}

func TestABadAddressIsRefusedWithoutItsPassword(t *testing.T) {
	for _, c := range []struct{ address, password, from, want string }{
		{"a:hunter2@mail.example.org", "", "", "want a URL"},
		{"http://a:hunter2@mail.example.org", "", "", "want a URL"},
		{"smtp://a:hunter2%@mail.example.org", "", "", "want a URL"},
		{"smtp://a:hunter2", "", "", "want a URL"},
		{"smtp://a:25/hunter2@mail.example.org", "", "", "%2F"},
		{"smtp://a:hunter2@mail.example.org:99999", "", "", "want a port"},
		{"smtp://a:hunter2@mail.example.org", "hunter2", "", "twice"},
		{"smtp://mail.example.org", "hunter2", "", "needs a login"},
		{"smtp://a@mail.example.org", "", "", "no password"},
		{"smtp://mail.example.org?password=hunter2", "", "", "only option"},
		{"smtp://a:hunter2@mail.example.org?starttls=no", "", "", "to the network"},
		{"smtp://mail.example.org", "", "archive", "the sender"},
	} {
		if _, err := Parse(c.address, c.password, c.from); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
