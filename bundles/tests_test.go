package bundles_test

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dopusk/bundles"
	"dopusk/data/access"
)

func TestFailingTestsNameTheirPlaceAndRule(t *testing.T) {
	dir := folder(t, files{"staff.yaml": staff, "access.yaml": `timezone: America/Anchorage
rules:
  - {id: in-june, who: everyone, what: everything, allow: copy, from: 2020-06-01, until: 2020-06-30}
  - {id: no-drawings, who: everyone, what: {type: СБ}, deny: copy}
`, "tests.yaml": `tests:
  - {user: Petrov, can: view, document: АБВГ.436234.001 СБ, on: 2020-06-01}
  - {user: petrov, cannot: view, document: АБВГ.436234.001 СБ, on: 2020-07-01}
  - {user: petrov, cannot: view, document: абвг.436234.001сб, on: 2020-06-30}
  - {user: petrov, can: copy, document: АБВГ.436234.001 СБ, on: 2020-06-01}
  - {user: petrov, can: card, document: {designation: АБВГ.436234.001, label: secret}, on: 2020-06-01}
  - {user: petrov, can: card, document: АБВГ.436234.001, on: 2020-05-31}
`})
	failed := func(line int, message string) access.Problem {
		at := access.Place{File: filepath.Join(dir, "tests.yaml"), Line: line, Column: 5}
		return access.Problem{Place: at, Message: "test failed: expected that petrov " + message}
	}
	want := access.Problems{
		failed(4, "cannot view АБВГ.436234.001 СБ, but it is granted by in-june ("+filepath.Join(dir, "access.yaml")+":3)"),
		failed(5, "can copy АБВГ.436234.001 СБ, but it is denied by no-drawings ("+filepath.Join(dir, "access.yaml")+":4)"),
		failed(6, "can card АБВГ.436234.001, but it is denied by clearance"),
		failed(7, "can card АБВГ.436234.001, but no grant covers it"),
	}
	_, err := bundles.Load(t.Context(), dir)
	got, _ := errors.AsType[access.Problems](err)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("got the error %v (-want +got):\n%s", err, diff)
	}
}

// wednesday is the moment at which these tests check rules.
var wednesday = time.Date(2026, 6, 10, 22, 30, 0, 0, time.UTC)

// sourceOf has no root, so that messages name files as they are named here.
func sourceOf(content files) *bundles.Source {
	source := &bundles.Source{}
	for name, text := range content {
		source.Files = append(source.Files, access.File{Name: name, Data: []byte(text)})
	}
	return source
}

// admit returns the warnings and the refusal, as text.
func admit(t *testing.T, content files) (warnings, refusal string) {
	t.Helper()
	_, warned, err := sourceOf(content).Admit(t.Context(), wednesday)
	if err != nil {
		return warned.Error(), err.Error()
	}
	return warned.Error(), ""
}

func sameText(t *testing.T, what, got, want string) {
	t.Helper()
	if got != strings.TrimSpace(want) {
		t.Errorf("%s:\n%s\nwant:\n%s", what, got, strings.TrimSpace(want))
	}
}

const leavers = `users: [{id: gone, position: engineer, groups: plant, disabled: true}, {id: left, position: engineer, groups: plant, disabled: true}]
`

func TestACanTestOfADisabledUserIsSkippedWithAWarning(t *testing.T) {
	const why = "test skipped: expected that gone can view X, but gone is disabled"
	content := files{"staff.yaml": staff, "a.yaml": grant("all"), "t.yaml": leavers + `tests: [{user: gone, can: view, document: X}, {user: gone, cannot: view, document: X}]`}
	warnings, refusal := admit(t, content)
	sameText(t, "warnings and refusal", warnings+refusal, "t.yaml:2:9: "+why)
	report := check(t, content)
	sameText(t, "messages", report.Messages(), "t.yaml:2:9: warning: "+why)
	if !report.OK || !report.Tests[0].Skipped || report.Tests[1].Skipped {
		t.Errorf("got ok=%t and %+v", report.OK, report.Tests)
	}
}

func TestARegoTestIsSkippedOnlyIfDisablingIsWhatFailsIt(t *testing.T) {
	const rego = `package site_test
works(login) if data.archive.standing.active with input as {"user": login}
test_one if { works("Gone"); not works("left") }
test_all if { every login, _ in data.access.users { works(login) } }
test_holds if not works("gone")
`
	content := files{"staff.yaml": staff, "t.yaml": leavers, "a_test.rego": rego}
	warnings, refusal := admit(t, content)
	sameText(t, "warnings and refusal", warnings+refusal, `
a_test.rego:3:1: test skipped: site_test.test_one fails only because a user is disabled: gone
a_test.rego:4:1: test skipped: site_test.test_all fails only because a user is disabled: gone, left`)

	content["a_test.rego"] += `test_wrong if { works("gone"); works("nobody") }`
	_, refusal = admit(t, content)
	sameText(t, "refusal", refusal, "a_test.rego:6:1: test failed: site_test.test_wrong: `works(\"gone\")` on line 6 does not hold")
}

func TestUndatedTestsWarnAServerAndFailCheck(t *testing.T) {
	const advice = ", so give the test a day with `on`"
	for name, c := range map[string]struct{ dates, rego, want string }{
		"holds until a rule ends": {dates: ", until: 2026-12-31", want: "it holds today that petrov can view X; the answer may differ on 2027-01-01"},
		"a rule has ended":        {dates: ", until: 2026-06-09", want: "expected that petrov can view X, but no grant covers it; the answer may differ on 2026-06-08"},
		"site policy reads the weekday": {
			rego: `deny contains {"rule": "weekend", "action": "view", "what": "everything"} if input.time.weekday > 5`,
			want: "it holds today that petrov can view X; the answer may differ on 2026-06-13",
		},
	} {
		t.Run(name, func(t *testing.T) {
			content := files{
				"staff.yaml": staff, "t.yaml": "tests: [{user: petrov, can: view, document: X}]", "site.rego": "package site\n" + c.rego,
				"a.yaml": "rules: [{id: a, who: everyone, what: everything, allow: view" + c.dates + "}]",
			}
			want := "t.yaml:1:9: test failed: " + c.want + advice
			warnings, refusal := admit(t, content)
			sameText(t, "warnings", warnings, want)
			sameText(t, "refusal", refusal, "")
			if report := check(t, content); report.OK || !strings.Contains(report.Messages(), want) {
				t.Errorf("check: got ok=%t and %s", report.OK, report.Messages())
			}
			read := func(context.Context) (*bundles.Source, error) { return sourceOf(content), nil }
			if report, err := (bundles.Check{Read: read, Now: wednesday, AnyDay: true}).Run(t.Context()); err != nil || !report.OK || !strings.Contains(report.Messages(), c.want) {
				t.Errorf("an import's check: got %v, ok=%t and %s", err, report.OK, report.Messages())
			}
		})
	}
}

func TestADatedRuleThatChangesNoAnswerLeavesATestAlone(t *testing.T) {
	warnings, refusal := admit(t, files{"staff.yaml": staff, "a.yaml": grant("all"), "t.yaml": `
rules: [{id: dated, who: everyone, what: everything, allow: copy, until: 2026-12-31}]
tests: [{user: petrov, can: view, document: X}]`})
	sameText(t, "warnings and refusal", warnings+refusal, "")
}

func TestHourAndContextReachSitePolicy(t *testing.T) {
	_, refusal := admit(t, files{"staff.yaml": staff, "a.yaml": grant("all"), "site.rego": `package site
deny contains {"rule": "not-noon", "action": "view", "what": "everything"} if input.time.hour != 12
deny contains {"rule": "risky", "action": "card", "what": "everything"} if input.context.device.risk > 5`,
		"t.yaml": `tests:
  - {user: petrov, can: view, document: X}
  - {user: petrov, can: view, document: X, hour: 0}
  - {user: petrov, can: view, document: X, hour: 12, context: {device: {risk: 5}}}
  - {user: petrov, can: view, document: X, context: {device: {risk: 6}}}`})
	sameText(t, "refusal", refusal, `
t.yaml:3:5: test failed: expected that petrov can view X, but it is denied by not-noon
t.yaml:5:5: test failed: expected that petrov can view X, but it is denied by risky`)
}

func TestRegoTestsDecideWhetherRulesServe(t *testing.T) {
	const policy = `package site
deny contains {"rule": "remote", "action": "view", "what": "everything"} if not net.cidr_contains("192.0.2.0/24", input.context.ip)`
	for name, c := range map[string]struct{ test, want string }{
		"in package site": {test: `package site
test_office if count(deny) == 0 with input.context.ip as "192.0.2.1"`},
		"over the real data and policy": {test: `package anything
test_scope if {
	data.access.users.petrov.position == "engineer"
	scope := data.archive.scope with input as {"user": "petrov", "action": "view", "context": {"ip": "198.51.100.1"}, "time": {"date": "2026-06-10", "weekday": 3, "hour": 9}}
	{row.rule | some row in scope.denials} == {"clearance", "remote"}
}`},
		"skipped": {test: "package x\ntodo_test_later if false"},
		"the expression that failed": {`package x
test_a if {
	not data.access.users.nobody
	count(data.site.deny) == 1
		with input.context.ip as "192.0.2.1"
	true
}`, "x_test.rego:2:1: test failed: x.test_a: `count(data.site.deny) == 1 with input.context.ip as \"192.0.2.1\"` on line 4 does not hold"},
		"the cases that failed": {`package x
test_a[name] if {
	some name, n in {"one": 1, "two": 2}
	n < 2
	not data.access.users.nobody
}`, "x_test.rego:2:1: test failed: x.test_a: `n < 2` on line 4 does not hold; failing cases: two"},
		"what it printed": {
			"package x\ntest_a if {\nprint(data.access.labels)\ncount(data.access.labels) == 3\n}",
			"x_test.rego:2:1: test failed: x.test_a: `count(data.access.labels) == 3` on line 4 does not hold; it printed: [\"open\", \"secret\"]",
		},
		"a built-in's error": {
			"package x\ntest_a if count(data.site.deny) >= 0 with input.context.ip as \"nowhere\"",
			"x_test.rego:2:1: test failed: x.test_a: site.rego:2:77: net.cidr_contains: not a valid textual representation of an IP address or CIDR: nowhere",
		},
		"no end": {
			"package x\ntest_a if {\nall := numbers.range(1, 9999)\nsome a in all\nsome b in all\nsome c in all\na + b + c < 0\n}",
			"x_test.rego:2:1: test failed: x.test_a: it ran for more than 5s",
		},
		"the clock": {
			"package x\ntest_a if time.now_ns() > 0",
			"x_test.rego:2:11: time.now_ns is not allowed: site policy may not reach the network, the clock or chance; the date and hour are in input.time",
		},
		"an unknown name": {"package x\ntest_a if nothing(1)", "x_test.rego:2:11: undefined function nothing"},
		"a row among the tests": {
			"package site\ndeny contains 1 if true",
			"x_test.rego:2:1: a test file is no part of the policy, so this row would never be in force: move it to a file that is not named *_test.rego",
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, refusal := admit(t, files{"staff.yaml": staff, "a.yaml": grant("all"), "site.rego": policy, "x_test.rego": c.test})
			sameText(t, "refusal", refusal, c.want)
		})
	}
}
