package portal

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
)

func TestAdminPagesAreForAdminsAlone(t *testing.T) {
	s := serve(t)
	admin, count := clientOf(t, s, "admin"), 0
	answered(t, admin.do("POST", "/admin/reviews", ""), http.StatusSeeOther) // so that there is one to export
	for _, login := range []string{"reader", "archivist"} {
		c := clientOf(t, s, login)
		answered(t, c.do("GET", "/help", ""), http.StatusOK, "Three levels of access")
		for _, page := range c.pages(t, drawing) {
			if !strings.HasPrefix(page[1], "/admin") {
				continue
			}
			count++
			if got := c.do(page[0], page[1], "id=reader&generate=&app=x"); got.Code != http.StatusForbidden {
				t.Errorf("%s, %v: got %d", login, page, got.Code)
			}
			if page[0] == http.MethodGet {
				answered(t, admin.do("GET", strings.NewReplacer("/leaver", "/leaver?id=reader", "/reviews.xlsx", "/reviews.xlsx?round=1").Replace(page[1]), ""), http.StatusOK)
			}
		}
	}
	if count < 80 || len(s.Tokens()) > 0 {
		t.Errorf("tried %d pages, and there are the tokens %v", count, s.Tokens())
	}
}

func TestAdminPagesKeepMarkupAsText(t *testing.T) {
	const markup = `"><img src=x>: #&'`
	admin, typed := clientOf(t, serveOffice(t, ""), "admin"), url.QueryEscape(markup)
	for _, item := range [][2]string{
		{"groups", ""}, {"positions", ""}, {"products", ""}, {"classes", ""}, {"sections", ""}, {"types", "&class=design"},
		{"users", "&position=" + typed + "&groups=" + typed},
		{"rules", "&who.group=" + typed + "&what=everything&allow=view&reason=" + typed},
	} {
		confirmation := admin.open(item[0], "")("id=" + typed + "&name=" + typed + item[1])
		answered(t, admin.agree(confirmation), http.StatusSeeOther)
		for _, query := range []string{"?q=img", "/item?id=" + typed} {
			got := admin.do("GET", "/admin/"+item[0]+query, "")
			if answered(t, got, http.StatusOK, markup); strings.Contains(got.Body.String()+confirmation.Body.String(), "<img src=x") {
				t.Errorf("%s%s holds markup", item[0], query)
			}
		}
	}
	admin.do("POST", "/admin/tokens", "app="+typed)
	explain := "/admin/explain?document=" + url.QueryEscape(drawing)
	for _, path := range []string{"/admin/tokens", "/admin/audit", "/admin/documents?q=" + typed, explain, explain + "&user=" + typed} {
		got := admin.do("GET", path, "")
		if answered(t, got, http.StatusOK, markup); strings.Contains(got.Body.String(), "<img src=x") {
			t.Errorf("%s holds markup", path)
		}
	}
}

func TestAdminsWhoEditAtOnceLoseNothing(t *testing.T) {
	s := serveOffice(t, "")
	first, second := clientOf(t, s, "admin"), clientOf(t, s, "second")
	user, sameUser, group := first.open("users", "ivanov"), second.open("users", "ivanov"), second.open("groups", "lab")
	moved, shownInTime, renamed := user("groups=office"), sameUser("clearance=secret"), group("name=Lab")

	answered(t, first.agree(moved), http.StatusSeeOther)
	answered(t, second.agree(renamed), http.StatusSeeOther)
	answered(t, second.agree(shownInTime), http.StatusPreconditionFailed, "Someone else has changed")
	answered(t, sameUser("name=Typed&groups=lab"), http.StatusPreconditionFailed, `value="Typed"`)
	want := strings.NewReplacer("groups: lab}", "groups: office}", "Лаборатория", "Lab").Replace(officeRules)
	if got := rulesText(t, s); got != want {
		t.Errorf("got %s", got)
	}
}

func TestAdminFormWidensNoRuleByASlip(t *testing.T) {
	s := serveOffice(t, "")
	admin := clientOf(t, s, "admin")
	rule := admin.open("rules", "lab-nn")
	for fields, want := range map[string]string{
		"who.group=":             "tick “All staff”",
		"who=everyone":           "tick “All staff”",
		"what.product=&what=":    "tick “All documents”",
		"what=everything":        "tick “All documents”",
		"deny=copy":              "either allows or denies",
		"who.position=Инж":       "“Инж” is not exact",
		"except.user=nobody":     "Nothing is called “nobody”",
		"who.group=lob&more=":    "Nothing is called “lob”",
		"who.group=+&who.user=+": "tick “All staff”",
	} {
		answered(t, rule(fields), http.StatusBadRequest, want)
	}
	answered(t, rule("who.group=lab&who.group=&reason=Two%0D%0Alines%0D%0A&until=&include_heads="), http.StatusOK, "Nothing would change")
	answered(t, admin.open("users", "second")("disabled=&role=admin&clearance=open"), http.StatusOK, "Nothing would change")
	answered(t, admin.open("rules", "")("id=lab-nn&who=everyone&what=everything&allow=copy"), http.StatusConflict, "taken")

	answered(t, admin.agree(rule("who.group=&who=everyone")), http.StatusSeeOther)
	if got := rulesText(t, s); got != strings.Replace(officeRules, "{group: lab}", "everyone", 1) {
		t.Errorf("got %s", got)
	}
	answered(t, admin.agree(admin.open("rules", "lab-nn")("who=&who.group=лаборатория")), http.StatusSeeOther)
	answered(t, admin.do("GET", "/admin/rules", ""), http.StatusOK, "Staff who work in “Лаборатория” may view")
}

func TestAdminRenamesABuiltInTypeAndUndoesIt(t *testing.T) {
	admin, query := clientOf(t, serveOffice(t, ""), "admin"), "/admin/types/item?id="+url.QueryEscape("СБ")
	answered(t, admin.agree(admin.open("types", "СБ")("name=Сборка&code=СБ&class=design")), http.StatusSeeOther)
	renamed := admin.do("GET", query, "")
	answered(t, renamed, http.StatusOK, `value="Сборка"`, `value="design" selected`)
	answered(t, admin.agree(admin.do("POST", "/admin/types/delete", hiddenOf(renamed).Encode())), http.StatusSeeOther)
	answered(t, admin.do("GET", query, ""), http.StatusOK, `value="Сборочный чертёж"`)
}

func TestAdminDeletesOnlyWhatIsUnused(t *testing.T) {
	admin := clientOf(t, serveOffice(t, ""), "admin")
	form := func(list, id string) string {
		return hiddenOf(admin.do("GET", "/admin/"+list+"/item?id="+id, "")).Encode()
	}
	answered(t, admin.do("POST", "/admin/groups/delete", form("groups", "lab")), http.StatusConflict, "The rule lab-nn names it.", "The user ivanov is a member of it.")
	answered(t, admin.do("POST", "/admin/groups/delete", form("groups", "lab"), "Accept-Language", "ru"), http.StatusConflict, "Упоминается в правиле lab-nn.")
	stale := admin.open("positions", "spare")
	answered(t, admin.agree(admin.do("POST", "/admin/positions/delete", form("positions", "spare"))), http.StatusSeeOther)
	answered(t, stale("name=Back"), http.StatusNotFound)
	if got := admin.entries("/admin/positions"); got != "engineer" {
		t.Errorf("got %s", got)
	}
}

func TestAdminTablesFindAndStayLight(t *testing.T) {
	var staff strings.Builder
	for n := range 10_000 {
		fmt.Fprintf(&staff, "  - {id: u%04d, name: Worker %04[1]d, position: spare, groups: plant}\n", n)
	}
	staff.WriteString("  - {id: namesake, name: First Admin, position: spare, groups: plant}\n---\nrules:\n")
	for n := range 10_000 {
		fmt.Fprintf(&staff, "  - {id: r%04d, who: {user: u%04[1]d}, what: {product: stand}, allow: card}\n", n)
	}
	admin := clientOf(t, serveOffice(t, staff.String()), "admin")
	for path, want := range map[string]string{
		"groups":                     "plant .office .lab",
		"products":                   "nn .psu stand zarya .psu",
		"products?parts=psu":         "nn zarya",
		"users?page=201":             "u9998 u9999 second ivanov",
		"users?q=worker+0042":        "u0042",
		"users?q=%D0%B1%D1%8E%D1%80": "admin second",
		"users?role=user&position=Инженер": "ivanov",
		"users?disabled=true":              "",
		"rules?who.user=U0042":             "r0042",
		"rules?q=worker+9999":              "r9999",
		"rules?who.group=lab":              "lab-nn",
		"rules?who.group=office":           "",
	} {
		if got := admin.entries("/admin/" + path); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
	for _, path := range []string{"users", "rules", "groups/item?id=lab", "rules/item?id=lab-nn", "tokens", "explain"} {
		if got := admin.do("GET", "/admin/"+path, ""); got.Code != http.StatusOK || got.Body.Len() > 100_000 {
			t.Errorf("%s: got %d with %d bytes", path, got.Code, got.Body.Len())
		}
	}
	group := admin.open("groups", "lab")
	answered(t, group("head=Worker+004"), http.StatusBadRequest, `<option value="u0049">Worker 0049`)
	answered(t, group("head=First+Admin"), http.StatusBadRequest, ">First Admin (admin)<", ">First Admin (namesake)<")
	answered(t, group("head=Worker+0049"), http.StatusOK, "head: u0049")
}

func secretOf(t *testing.T, c client, path, form string) string {
	got := c.do("POST", path, form)
	answered(t, got, http.StatusOK, "shown only once")
	return regexp.MustCompile(`id="secret">([^<]+)`).FindStringSubmatch(got.Body.String())[1]
}

func TestAdminSecretsWorkAndAreShownOnce(t *testing.T) {
	s := serveOffice(t, "")
	admin, ivanov := clientOf(t, s, "admin"), clientOf(t, s, "ivanov")
	answered(t, admin.do("POST", "/admin/users/password", "id=ivanov&password=short"), http.StatusBadRequest, "from 12 to 256")
	generated := secretOf(t, admin, "/admin/users/password", "id=ivanov&generate=")
	answered(t, ivanov.do("GET", "/", ""), http.StatusSeeOther)
	answered(t, clientOf(t, s, "").do("POST", "/signin", "login=ivanov&password="+generated), http.StatusSeeOther)

	answered(t, admin.do("POST", "/admin/tokens", "app=pdm&user=ivanov"), http.StatusBadRequest)
	holder := s.Stranger()
	holder.Token = secretOf(t, admin, "/admin/tokens", "user=ivanov")
	for _, path := range []string{"/admin/tokens", "/admin/audit", "/admin/users/item?id=ivanov"} {
		if page := admin.do("GET", path, "").Body.String(); strings.Contains(page, holder.Token) || strings.Contains(page, generated) {
			t.Errorf("%s shows a secret", path)
		}
	}
	before := holder.Get("/v1/cards").Status
	answered(t, admin.do("POST", "/admin/tokens/revoke", "id="+s.Tokens()[0].ID), http.StatusSeeOther)
	if after := holder.Get("/v1/cards").Status; before != http.StatusOK || after != http.StatusUnauthorized {
		t.Errorf("got %d, then %d", before, after)
	}
	for _, event := range []string{"password", "token-create", "token-revoke", "review"} {
		answered(t, admin.do("GET", "/admin/audit?user=admin&event="+event, ""), http.StatusOK, "admin → ivanov")
	}
}

func TestAdminReadsTheAuditLogNewestFirst(t *testing.T) {
	admin := clientOf(t, serveOffice(t, ""), "admin")
	for n := range 70 {
		admin.do("GET", fmt.Sprintf("/admin/explain?document=N-%02d", n), "")
	}
	read := func(path string) (shown string, older []string) {
		page := admin.do("GET", path, "").Body.String()
		found := regexp.MustCompile(`N-\d\d`).FindAllString(page, -1)
		return fmt.Sprint(len(found), found[:1], found[len(found)-1:]), regexp.MustCompile(`before=\d+`).FindAllString(page, -1)
	}
	first, older := read("/admin/audit?event=who")
	second, oldest := read("/admin/audit?event=who&" + older[0])
	if first != "50 [N-69] [N-20]" || second != "20 [N-19] [N-00]" || oldest != nil {
		t.Errorf("got %s, then %s and %v", first, second, oldest)
	}
	answered(t, admin.do("GET", "/admin/audit?until=2001-01-01", ""), http.StatusOK, "Nothing is found.")
	answered(t, admin.do("GET", "/admin/audit?from=yesterday", ""), http.StatusBadRequest)
}
