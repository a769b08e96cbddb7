package portal

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

func TestAStatusIsGrantedListedAndFiltered(t *testing.T) {
	const labels = "labels: [{id: open, name: Открытый}, secret]"
	path := filepath.Join(t.TempDir(), "rules.yaml")
	must(t, os.WriteFile(path, []byte(strings.Replace(paperRules, "labels: [open, secret]", labels, 1)), 0o600))
	p := person{Browser: browser.Start(t, "ru"), t: t, site: site.Start(t, archive.Options{Rules: filepath.Dir(path), Serving: true})}
	p.site.Fill([]byte("designation,label,card_status\nX-1,open,\nX-2,open,draft\nX-3,open,annulled\n"))

	p.signIn("admin", "/")
	p.shows("td.designation", "X-1|X-2 проект|X-3 аннулирован")
	p.Shoot("status-listing")
	p.Follow("a[href='/?status=annulled']")
	p.shows("td.designation", "X-3 аннулирован")

	p.become("admin", "/admin/grant")
	p.tick("group=knio-1", "status=draft", "status=active")
	p.Sees("#sentence", "документы со статусом «действует» или «проект».")
	p.shows("#cards-count", "2")
	p.Shoot("status-builder")
	p.Follow("#add")
	p.Follow("#review")
	p.Type("#save [name=reason]", "Нормоконтроль")
	p.Follow("#save button")
	saved, err := os.ReadFile(path)
	must(t, err)
	if !strings.HasPrefix(string(saved), labels) {
		t.Errorf("the label lost its name:\n%s", saved)
	}

	p.become("engineer", "/")
	p.shows("td.designation", "X-1|X-2 проект")
}
