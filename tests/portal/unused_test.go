package portal

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp"

	"dopusk/data/edit"
	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

const idleRules = `labels: [open]
positions: [{id: engineer}]
groups: [{id: plant}]
products: [{id: nn}, {id: stand}]
users:
  - {id: admin, position: engineer, groups: plant, role: admin}
  - {id: auditor, position: engineer, groups: plant, role: auditor}
  - {id: a, position: engineer, groups: plant}
  - {id: b, position: engineer, groups: plant}
  - {id: c, position: engineer, groups: plant}
  - {id: d, position: engineer, groups: plant}
rules:
  - {id: busy, who: everyone, what: {product: nn}, allow: view}
  - {id: own, who: {user: [a, d]}, what: {document: N-2}, allow: view}
  - {id: listed, who: {user: a}, what: {product: stand}, allow: card}
  - {id: idle, name: <b>Idle</b>, who: {user: [a, b]}, what: {product: stand}, allow: copy}
  - {id: spare, who: {user: c}, what: {product: stand}, allow: view}
  - {id: barred, who: {user: d}, what: {product: stand}, deny: card}
`

// serveIdle has a list and open N-2, and b and c open N-1.
func serveIdle(t *testing.T) *site.Site {
	s := site.Start(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(idleRules)}}), Serving: true})
	s.Fill([]byte("designation,products,label\nN-1,nn,open\nN-2,nn,open\nS-1,stand,open\n"))
	app := s.App()
	for _, path := range []string{"?user=a", "/N-2?user=a", "/N-1?user=b", "/N-1?user=b", "/N-1?user=c"} {
		site.Decode[struct{}](t, app.Get("/v1/cards"+path))
	}
	return s
}

func TestAdminEndsAGrantThatNobodyUses(t *testing.T) {
	p := person{Browser: browser.Start(t, "en"), t: t, site: serveIdle(t)}
	p.signIn("admin", "/admin/rules")
	p.Shoot("rules")
	p.Follow("#unused")
	p.shows("#rows .entry", "<b>Idle</b>|spare")
	p.Sees("#rows", "1 person saw it in listings")
	p.Sees("main", "The audit log is shorter than the period")
	p.Shoot("unused")
	p.Follow("#end")
	p.Sees("main", "Tick the grants to end.")
	p.Do(chromedp.Click(chromedp.CSS("[value=idle]")))
	p.Follow("#end")
	p.Sees("#opened", "Nobody opened these cards last month")
	p.Sees("#opened", "The audit log is shorter than the period")
	p.Shoot("ending")
	p.Follow("#save button")
	p.shows("#rows .entry", "spare")
	if text := rulesText(t, p.site); strings.Contains(text, "idle") {
		t.Errorf("the grant is still in\n%s", text)
	}
}

func TestOnlyAnAdminEndsGrantsAndNeverADenial(t *testing.T) {
	s := serveIdle(t)
	admin, auditor := clientOf(t, s, "admin"), clientOf(t, s, "auditor")
	page := auditor.do("GET", "/admin/rules/unused", "")
	if answered(t, page, http.StatusOK, "spare"); strings.Contains(page.Body.String(), `name="rule"`) {
		t.Error("an auditor is offered a choice")
	}
	base := url.Values{"base": hiddenOf(page)["base"]}.Encode()
	answered(t, auditor.do("POST", "/admin/rules/unused", base+"&rule=spare"), http.StatusForbidden)
	answered(t, admin.do("POST", "/admin/rules/unused", base+"&rule=spare&rule=barred"), http.StatusBadRequest)
	answered(t, admin.do("POST", "/admin/rules/unused", base+"&rule=spare&rule=idle&rule=idle"), http.StatusOK, `id="save"`)
}

func TestAPreviewCountsThoseWhoOpenedWhatTheyWouldLose(t *testing.T) {
	w, err := serveIdle(t).Workstation(t.Context(), archive.Caller{User: "admin"})
	must(t, err)
	for ids, want := range map[string]string{
		"busy":     "2 people opened these cards last month", // a keeps N-2, and only listed N-1
		"busy own": "3 people opened these cards last month",
		"spare":    "Nobody opened",
		"barred":   "",
	} {
		var change archive.Change
		for id := range strings.FieldsSeq(ids) {
			change.Ops = append(change.Ops, edit.Op{List: "rules", ID: id, Delete: true})
		}
		effect, err := w.Preview(t.Context(), change)
		if must(t, err); !strings.HasPrefix(effect.Opened, want) || want == "" && effect.Opened != "" {
			t.Errorf("without %s: got %q, want %q", ids, effect.Opened, want)
		}
	}
	effect, err := w.Preview(t.Context(), archive.Change{Ops: []edit.Op{{List: "users", ID: "b", Set: edit.Item{"disabled": {Texts: []string{"true"}}}}}})
	if must(t, err); !strings.HasPrefix(effect.Opened, "1 person opened") {
		t.Errorf("with b disabled: got %q", effect.Opened)
	}
}
