package portal

import (
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"dopusk/tests/internal/browser"
)

const officeTests = `tests:
  - {user: ivanov, can: view, document: АБВГ.436234.001 СБ} # the lab's work
  - {user: ivanov, can: view, document: АБВГ.436234.001 СБ}
  - {user: ivanov, cannot: copy, document: АБВГ.436234.001 Э3}
  - {user: admin, can: delete, document: X}
`

func rulesHave(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("there is no %q in\n%s", part, text)
		}
	}
}

func TestAMoveMendsTheTestsThatItBreaksInTheSameSave(t *testing.T) {
	p := person{Browser: browser.Start(t, "en"), t: t, site: serveOffice(t, officeTests)}
	p.signIn("admin", "/admin/users/item?id=ivanov")
	p.tick("groups=lab")
	p.Type("select[name=groups]", "Бюро")
	p.Follow("#review")
	if tests, saves := p.Count("#mend fieldset"), p.Count("#save"); tests != 2 || saves != 0 {
		t.Fatalf("got %d tests to mend and %d ways to save", tests, saves)
	}
	browser.Eval[bool](p.Browser, `document.querySelectorAll("[name=test1]")[1].checked = true`)
	p.Follow("#mend button")
	p.Type("#save [name=reason]", "He moved")
	p.Follow("#save button")
	rulesHave(t, rulesText(t, p.site), "groups: office} # since May",
		"tests:\n  - {user: ivanov, document: АБВГ.436234.001 СБ, cannot: view} # the lab's work\n  - {user: ivanov, cannot: copy")
}

var radio = regexp.MustCompile(`<input type="radio" name="test0" value="([^"]*)" required( checked)?`)

func TestATestThatGuardsIsNotReversedUnlessTheAdminSaysSo(t *testing.T) {
	s := serveOffice(t, officeTests)
	admin := clientOf(t, s, "admin")
	preview := admin.open("rules", "lab-nn")("allow=copy")
	answered(t, preview, http.StatusOK, "meant to keep them out")
	choices := radio.FindAllStringSubmatch(preview.Body.String(), -1)
	if len(choices) != 2 || choices[0][2]+choices[1][2] != "" {
		t.Fatalf("got the choices %q", choices)
	}
	answered(t, admin.agree(preview), http.StatusBadRequest, "test failed")
	form := hiddenOf(preview)
	form.Set("test0", html.UnescapeString(choices[0][1]))
	answered(t, admin.agree(admin.do("POST", "/admin/mend", form.Encode())), http.StatusSeeOther)
	rulesHave(t, rulesText(t, s), "allow: copy", "Э3, can: copy}")
}

func TestTestsAreAddedChangedAndDeletedInThePortal(t *testing.T) {
	s := serveOffice(t, officeTests)
	admin := clientOf(t, s, "admin")
	add := func(fields string) *httptest.ResponseRecorder {
		return admin.open("tests", "")("user=ivanov&document.designation=NEW-1&" + fields)
	}
	answered(t, add("can=view&cannot=copy"), http.StatusBadRequest, "either what the user can")
	if failing := add("can=view"); strings.Contains(failing.Body.String(), `id="mend"`) || !strings.Contains(failing.Body.String(), "no grant covers it") {
		t.Errorf("a new test that fails: %s", failing.Body)
	}
	answered(t, admin.agree(add("cannot=card&on=2026-06-01&hour=23&context.ip=192.0.2.7")), http.StatusSeeOther)
	rulesHave(t, rulesText(t, s), `{user: ivanov, cannot: card, document: {designation: NEW-1}, "on": 2026-06-01, hour: "23", context: {ip: "192.0.2.7"}}`)

	id := admin.entries("/admin/tests?q=Э3")
	stale := admin.open("tests", id)("cannot=edit")
	answered(t, admin.agree(admin.open("tests", id)("document.label=secret")), http.StatusSeeOther)
	answered(t, admin.agree(stale), http.StatusPreconditionFailed)
	rulesHave(t, rulesText(t, s), "cannot: copy, document: {designation: АБВГ.436234.001 Э3, label: secret}}")

	form := hiddenOf(admin.do("GET", "/admin/tests/item?id="+admin.entries("/admin/tests?user=admin"), ""))
	answered(t, admin.agree(admin.do("POST", "/admin/tests/delete", form.Encode())), http.StatusSeeOther)
	if text := rulesText(t, s); strings.Contains(text, "can: delete") || strings.Count(text, "{user: ivanov, can") != 4 {
		t.Errorf("got\n%s", text)
	}
}

func TestDeletingAUserTakesAlongOnlyWhatIsTheirsAlone(t *testing.T) {
	s := serveOffice(t, officeTests+`---
users: [{id: petrov, position: engineer, groups: lab}]
rules:
  - {id: request-a, who: {user: Ivanov}, what: {product: stand}, allow: view}
  - {id: request-b, who: {user: petrov}, what: {product: stand}, allow: view}
  - {id: request-c, who: {user: [petrov, second]}, what: {product: stand}, allow: view}
`)
	admin := clientOf(t, s, "admin")
	remove := func(login string) *httptest.ResponseRecorder {
		return admin.do("POST", "/admin/users/delete", hiddenOf(admin.do("GET", "/admin/users/item?id="+login, "")).Encode())
	}
	answered(t, remove("petrov"), http.StatusConflict, "request-c")
	preview := remove("ivanov")
	answered(t, preview, http.StatusOK, "This also deletes")
	answered(t, admin.agree(preview), http.StatusSeeOther)
	text := rulesText(t, s)
	if rulesHave(t, text, "request-b", "request-c", "can: delete"); strings.Contains(strings.ToLower(text), "ivanov") {
		t.Errorf("got\n%s", text)
	}
}
