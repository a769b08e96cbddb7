package bundles_test

import (
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	"dopusk/bundles"
	"dopusk/data/example"
)

func check(t *testing.T, content files) *bundles.Report {
	t.Helper()
	return checkSource(t, sourceOf(content), false)
}

func checkSource(t *testing.T, source *bundles.Source, strict bool) *bundles.Report {
	t.Helper()
	read := func(context.Context) (*bundles.Source, error) { return source, nil }
	report, err := bundles.Check{Read: read, Now: wednesday, Strict: strict}.Run(t.Context())
	must(t, err)
	return report
}

func TestExamplesDrawNoWarning(t *testing.T) {
	for name, rules := range map[string]fs.FS{"demo": example.Rules(), "starter": example.Starter()} {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, rules))
		source, err := bundles.ReadFolder(dir)
		must(t, err)
		report := checkSource(t, source, true)
		if !report.OK || report.Coverage != nil && report.Coverage.Percent != 100 {
			t.Errorf("%s: coverage %v\n%s", name, report.Coverage, report.Messages())
		}
	}
}

func TestCoverageIsOfTheSitesPolicyAlone(t *testing.T) {
	content := files{"staff.yaml": staff, "site.rego": `package site

deny contains {"rule": "guests", "action": "view", "what": "everything"} if {
	is_guest
}

is_guest if input.context.auth == "guest"

is_late if {
	input.time.hour > 20
	input.time.hour < 23
}`}
	if got := check(t, content).Coverage.Percent; got != 0 {
		t.Errorf("with no tests the coverage is %v", got)
	}
	content["site_test.rego"] = "package site\ntest_guest if count(deny) == 1 with input.context.auth as \"guest\"\ntodo_test_late if is_late"
	report := check(t, content)
	var text strings.Builder
	must(t, report.WriteText(&text))
	sameText(t, "text", strings.TrimSpace(text.String()), `
ok: 1 user, 0 products, 0 rules; 1 test passed, 1 skipped; revision `+report.Revision+`
Rego tests cover 50% of site policy
not covered: site.rego:9-11`)
}

func TestSweepFailsCheckButLetsRulesServe(t *testing.T) {
	users := "users:\n  - {id: gone, position: engineer, groups: plant, disabled: true, attributes: {net: x}}\n"
	for i := range 5 {
		users += fmt.Sprintf("  - {id: u%d, position: engineer, groups: plant, attributes: {net: x}}\n", i)
	}
	content := files{"staff.yaml": staff, "users.yaml": users, "site.rego": `package site
deny contains {"rule": "a", "action": "copy", "what": {"label": "secert"}} if input.user == "petrov"
deny contains {"rule": "b", "action": "copy", "what": "everything"} if {
	net.cidr_contains(data.access.users[input.user].attributes.net, "192.0.2.1")
}`}
	report := check(t, content)
	sameText(t, "messages", report.Messages(), `
site.rego:2:1: site policy fails for petrov: site.deny gave {"action": "copy", "rule": "a", "what": {"label": "secert"}}: the rules have no label secert
site.rego:4:2: site policy fails for u0, u1, u2 and 2 more: net.cidr_contains: invalid CIDR address: x`)
	if _, refusal := admit(t, content); report.OK || refusal != "" {
		t.Errorf("got ok=%t from check, and the refusal %q", report.OK, refusal)
	}
}

func TestSweepFindsADesignationThatIsNotInNormalForm(t *testing.T) {
	report := check(t, files{"staff.yaml": staff, "site.rego": `package site
deny contains {"rule": "a", "action": "copy", "what": {"document": lower("АБВГ.436234.001")}}`})
	sameText(t, "messages", report.Messages(),
		`site.rego:2:1: site policy fails for petrov: the site's rule "a" names the document "абвг.436234.001", whose normal form is "АБВГ.436234.001"`)
}

func TestSweepListsOnlySoManyCauses(t *testing.T) {
	users := "users:\n"
	for i := range 20 {
		users += fmt.Sprintf("  - {id: u%02d, position: engineer, groups: plant}\n", i)
	}
	report := check(t, files{"staff.yaml": staff, "users.yaml": users, "site.rego": "package site\ndeny contains input.user"})
	if len(report.Errors) != 11 || !strings.HasSuffix(report.Messages(), "fails for u09, u10, u11 and 8 more: other causes") {
		t.Errorf("got:\n%s", report.Messages())
	}
}

func TestOneRunNamesFaultsOfYAMLAndOfRegoTests(t *testing.T) {
	report := check(t, files{"staff.yaml": staff, "a.yaml": "rule: []", "a_test.rego": "package a\ntest_a if nothing(1)"})
	sameText(t, "messages", report.Messages(), `
a.yaml:1:1: unknown key "rule"; did you mean "rules"?
a_test.rego:2:11: undefined function nothing`)
}

func TestJUnitCountsAgreeWithItsCases(t *testing.T) {
	source := sourceOf(files{"staff.yaml": staff, "a.yaml": grant("a"), "b.yaml": grant("b"), "t.yaml": `tests:
  - {user: petrov, can: view, document: X, name: "<reads> & \a"}
  - {user: petrov, can: copy, document: X}`})
	for strict, want := range map[bool]string{false: "4 1 0 1: pass pass failure skipped", true: "4 2 0 0: pass pass failure failure"} {
		var text strings.Builder
		must(t, checkSource(t, source, strict).WriteJUnit(&text))
		var parsed struct {
			Suite struct {
				Tests    int `xml:"tests,attr"`
				Failures int `xml:"failures,attr"`
				Errors   int `xml:"errors,attr"`
				Skipped  int `xml:"skipped,attr"`
				Cases    []struct {
					Outcome struct{ XMLName xml.Name } `xml:",any"`
				} `xml:"testcase"`
			} `xml:"testsuite"`
		}
		must(t, xml.Unmarshal([]byte(text.String()), &parsed))
		s := parsed.Suite
		got := fmt.Sprintf("%d %d %d %d:", s.Tests, s.Failures, s.Errors, s.Skipped)
		for _, c := range s.Cases {
			got += " " + cmp.Or(c.Outcome.XMLName.Local, "pass")
		}
		sameText(t, "tests, failures, errors, skipped", got, want)
	}
}
