package policies_test

import (
	"strings"
	"testing"

	"dopusk/data/access"
	"dopusk/policies"
)

func site(rules string) access.File {
	return access.File{Name: "site.rego", Data: []byte("package site\n" + rules)}
}

func TestSitePolicyThatIsRefused(t *testing.T) {
	for rego, want := range map[string]string{
		`x := input.action`:                                  "site.rego:2:6: site policy cannot read input.action",
		"import input.document as d\nx := d.label":           "cannot read input.document",
		`x := object.get(input, ["document", "a"], "")`:      "site.rego:2:6: site policy cannot read input.document",
		"x if {\nall := input\nall.action == 1\n}":           "site.rego:4:1: site policy cannot read input.action",
		`x := input.usr`:                                     "but no usr",
		`x := input.time.minute`:                             "but no minute",
		`x := data.acess.users`:                              "not data.acess",
		`x := time.now_ns()`:                                 "site.rego:2:6: time.now_ns is not allowed",
		`x := http.send({})`:                                 "http.send is not allowed",
		`x := rand.intn("", 2)`:                              "rand.intn is not allowed",
		`x := net.lookup_ip_addr("localhost")`:               "is not allowed",
		`x := opa.runtime()`:                                 "is not allowed",
		`x := crypto.x509.parse_and_verify_certificates("")`: "is not allowed",
		`deny if input.user == "reader"`:                     "site.rego:2:1: deny is a set of rows",
		`default allow := false`:                             "allow is a set of rows",
		`x := {`:                                             "site.rego:2:",
		`x := count(1)`:                                      "site.rego:2:6: count: invalid argument",
	} {
		if _, err := compileSite(t, site(rego)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", rego, err, want)
		}
	}
	for text, want := range map[string]string{
		"package archive\nbound := false":     "x.rego:1:1: site policy belongs in `package site`",
		"package site.hours\ndeny contains 1": "x.rego:2:1: nothing reads this deny",
		"":                                    "x.rego:1:1: ",
		"package site\n# \xf6":                "x.rego:2:3: this is not UTF-8 text",
	} {
		if _, err := compileSite(t, access.File{Name: "x.rego", Data: []byte(text)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestFailureOfSitePolicyIsAnError(t *testing.T) {
	const row = `deny contains {"rule": "r", "action": "card", "what": `
	for rego, want := range map[string]string{
		row + `"everything"} if net.cidr_contains("192.0.2.0/24", input.user)`:                                         "net.cidr_contains",
		row + `{"product": "sonar"}}`:                                                                                  "the rules have no product sonar",
		row + `{"document": concat("", ["абвг.436234.001", "сб"])}}`:                                                   `whose normal form is "АБВГ.436234.001 СБ"`,
		row + `"everything"} if { some a in numbers.range(1, 100000); some b in numbers.range(1, 100000); a + b < 0 }`: "ran for more than",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			_, err := compile(t, site(rego)).Decide(t.Context(), policies.Question{User: "reader", Time: lastDay}, access.Card, access.Document{})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestSiteRowsMatchInNormalFormAndSeeTheContext(t *testing.T) {
	file := site(`deny contains {"rule": "r", "action": "view", "what": {"document": "абвг.436234.001сб", "type": "CБ"}} if input.context.away`)
	file.Data = []byte("\ufeff" + strings.ReplaceAll(string(file.Data), "\n", "\r\n"))
	policy := compile(t, file, access.File{Name: "site_test.rego", Data: []byte("package site\ndeny contains 1")})
	document := access.Document{Designation: "АБВГ.436234.001 СБ", Type: "СБ", Products: []string{"nn"}, Label: "open"}
	for text, want := range map[string]bool{`{}`: true, `{"away": true}`: false} {
		q := policies.Question{User: "reader", Time: lastDay, Context: context(t, text)}
		decision, err := policy.Decide(t.Context(), q, access.View, document)
		if err != nil {
			t.Fatal(err)
		}
		scopes, err := policy.Scopes(t.Context(), q)
		if err != nil || decision.Allow != want || scopes.Of(access.View).Allows(&document) != want {
			t.Errorf("%s: got %+v, %v; want %v", text, decision, err, want)
		}
	}
}
