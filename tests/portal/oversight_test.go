package portal

import (
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dopusk/data/edit"
	"dopusk/data/example"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const auditorRules = `  - {id: auditor, position: engineer, groups: office, role: auditor}
---
products: [{id: veil, name: Завеса, label: secret}]
`

// adminPages lists the addresses of the admin's pages that this client may open.
func (c client) adminPages(t *testing.T) (paths []string) {
	for _, page := range c.pages(t, drawing) {
		if page[0] != http.MethodGet || !strings.HasPrefix(page[1], "/admin") {
			continue
		}
		if got := c.do("GET", page[1], ""); got.Code == http.StatusOK && got.Header().Get("Content-Disposition") == "" { // a download is no page
			paths = append(paths, page[1])
		}
	}
	if len(paths) < 15 {
		t.Fatalf("only these pages open: %v", paths)
	}
	return paths
}

func TestAUserWhomATestNamesIsDisabledAtOnce(t *testing.T) {
	s := serveOffice(t, "tests: [{user: ivanov, can: view, document: "+drawing+"}]\n")
	admin, ivanov := clientOf(t, s, "admin"), clientOf(t, s, "ivanov")
	confirmation := admin.open("users", "ivanov")("disabled=true")
	answered(t, confirmation, http.StatusOK, "test skipped: expected that ivanov can view", "ivanov is disabled")
	answered(t, admin.agree(confirmation), http.StatusSeeOther)
	if got := ivanov.do("GET", "/", ""); got.Code == http.StatusOK {
		t.Error("he still gets in")
	}
}

// The example's YAML tests name petrov, and its Rego tests ivanov.
func TestTheExamplesStaffCanBeDisabled(t *testing.T) {
	admin := clientOf(t, site.Start(t, archive.Options{Rules: site.Folder(t, example.Rules()), Serving: true}), "orlova")
	for login, warning := range map[string]string{"petrov": "but petrov is disabled", "ivanov": "only because a user is disabled: ivanov"} {
		confirmation := admin.open("users", login)("disabled=true")
		answered(t, confirmation, http.StatusOK, warning)
		answered(t, admin.agree(confirmation), http.StatusSeeOther)
	}
}

func TestATestThatDependedOnTheDayBlocksNoSave(t *testing.T) {
	s := serveOffice(t, "tests: [{user: ivanov, cannot: copy, document: X}]\n---\nrules: [{id: once, who: everyone, what: everything, allow: copy, until: 2001-01-01}]\n")
	admin := clientOf(t, s, "admin")
	confirmation := admin.open("users", "second")("disabled=true")
	answered(t, confirmation, http.StatusOK, "test skipped", "give the test a day")
	answered(t, admin.agree(confirmation), http.StatusSeeOther)
}

func TestEveryAdminPageShowsThatTheNewestRulesAreRefused(t *testing.T) {
	s := serveOffice(t, "")
	admin := clientOf(t, s, "admin")
	paths := admin.adminPages(t)
	if body := admin.do("GET", "/admin/users", "").Body.String(); strings.Contains(body, "were refused") {
		t.Error("good rules are shown as refused")
	}
	must(t, os.WriteFile(filepath.Join(s.Options.Rules, "slip.yaml"), []byte("usres: []"), 0o600))
	s.Reload(t.Context())
	for _, path := range paths {
		answered(t, admin.do("GET", path, ""), http.StatusOK, "The newest rules were refused", "slip.yaml:1:1")
	}
}

func TestAnAuditorIsOfferedNoChangeAndNoPageThatWouldRefuse(t *testing.T) {
	auditor := clientOf(t, serveOffice(t, auditorRules), "auditor")
	answered(t, auditor.do("GET", "/admin/products", ""), http.StatusOK, "Завеса")
	answered(t, auditor.do("GET", "/admin/users/item?id=ivanov", ""), http.StatusOK, "lab-nn", " disabled>")
	buttonThatPosts, adminLink := regexp.MustCompile(`(?s)method="post".*<button`), regexp.MustCompile(`href="(/admin[^"]*)"`)
	for _, path := range append(auditor.adminPages(t), "/admin/users/item?id=ivanov", "/admin/rules/item?id=lab-nn") {
		_, body, _ := strings.Cut(auditor.do("GET", path, "").Body.String(), "<main")
		if buttonThatPosts.MatchString(body) || strings.Contains(body, `id="add"`) {
			t.Errorf("%s offers a change", path)
		}
		tabs, _, _ := strings.Cut(body, "</nav>")
		if path == "/admin/rules" {
			for _, link := range adminLink.FindAllStringSubmatch(tabs, -1) {
				answered(t, auditor.do("GET", link[1], ""), http.StatusOK)
			}
		}
	}
}

func TestAnAuditorsWorkstationChangesNothing(t *testing.T) {
	s, ctx := serveOffice(t, auditorRules), t.Context()
	clientOf(t, s, "ivanov")
	w, err := s.Workstation(ctx, archive.Caller{User: "auditor"})
	must(t, err)
	change := archive.Change{Ops: []edit.Op{{List: "positions", ID: "new"}}}
	_, previewed := w.Preview(ctx, change)
	_, saved := w.Save(ctx, change, "Because")
	_, created := w.CreateToken(ctx, "app", "")
	for name, err := range map[string]error{
		"Preview": previewed, "Save": saved, "CreateToken": created,
		"SetPassword": w.SetPassword(ctx, "admin", password), "RevokeToken": w.RevokeToken("any"),
	} {
		if !errors.Is(err, archive.ErrForbidden) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if w.Tokens() != nil || w.HasPassword("ivanov") {
		t.Error("an auditor learns of credentials")
	}
}

func TestWhoAndWhySaysThatAPastDayGoesByTodaysRules(t *testing.T) {
	admin := clientOf(t, serveOffice(t, ""), "admin")
	for on, past := range map[string]bool{"2001-01-01": true, "": false, "2999-01-01": false} {
		for _, user := range []string{"", "ivanov"} {
			got := admin.do("GET", "/admin/explain?document=DWG-7&user="+user+"&on="+on, "")
			if answered(t, got, http.StatusOK); strings.Contains(got.Body.String(), "The rules that served then may have differed") != past {
				t.Errorf("on %q for %q: %s", on, user, got.Body)
			}
		}
	}
}
