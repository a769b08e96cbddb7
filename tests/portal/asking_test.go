package portal

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dopusk/data/requests"
	"dopusk/tests/internal/site"
)

func addRules(t *testing.T, s *site.Site, name, text string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(s.Options.Rules, name), []byte(text), 0o600))
	s.Reload(t.Context())
}

func TestARequestThatWouldGiveNothingIsNotGranted(t *testing.T) {
	const denial = "rules: [{id: no-schemes, who: everyone, what: {type: Э3}, deny: view}]"
	for name, c := range map[string]struct{ rules, wish, until, why string }{
		"above the clearance": {wish: "document=X-1", why: "their clearance, open, is too low"},
		"denied":              {rules: denial, wish: "document=АБВГ.468332.001 Э3", why: "the denial no-schemes applies"},
		"not registered":      {wish: "document=X-2", why: "no registered card"},
		"ended":               {wish: "document=" + device, until: "2001-01-01", why: "the rule has ended"},
		"has all the rest":    {rules: "rules: [{id: all, who: everyone, what: everything, allow: view}]", wish: "product=kkkk", why: "already have the other cards"},
		"gives a part":        {rules: denial, wish: "product=kkkk"},
	} {
		t.Run(name, func(t *testing.T) {
			s := servePaper(t)
			addRules(t, s, "more.yaml", c.rules)
			admin := clientOf(t, s, "admin")
			answered(t, clientOf(t, s, "engineer").do("POST", "/requests", "action=view&reason=x&"+c.wish), http.StatusSeeOther)
			preview := admin.do("POST", "/admin/requests", "allow=view&until="+c.until+"&id="+inbox(t, s, "engineer").Own[0].ID)
			answered(t, preview, http.StatusOK, c.why)
			if granted := c.why == ""; granted {
				answered(t, admin.agree(preview), http.StatusSeeOther)
			} else if strings.Contains(preview.Body.String(), `id="save"`) {
				t.Error("it can be saved")
			}
			if got := inbox(t, s, "engineer").Own[0].State; (got == requests.Granted) != (c.why == "") {
				t.Errorf("it is %s", got)
			}
		})
	}
}

func TestAUselessRuleWrittenByHandLeavesItsRequestWaiting(t *testing.T) {
	s := servePaper(t)
	clientOf(t, s, "engineer").do("POST", "/requests", "action=view&reason=x&document=X-1")
	id := inbox(t, s, "engineer").Own[0].Rule()
	addRules(t, s, "more.yaml", "rules: [{id: "+id+", who: {user: engineer}, what: {document: X-1}, allow: view}]")
	if got := inbox(t, s, "engineer").Own[0].State; got != requests.Open {
		t.Errorf("it is %s", got)
	}
	admin := clientOf(t, s, "admin")
	answered(t, admin.agree(admin.open("users", "engineer")("clearance=secret")), http.StatusSeeOther)
	if got := inbox(t, s, "engineer").Own[0].State; got != requests.Granted {
		t.Errorf("with the clearance it is %s", got)
	}
}

func TestASiteDenialThatReadsTheContextDoesNotStopAGrant(t *testing.T) {
	s := servePaper(t)
	admin := clientOf(t, s, "admin")
	clientOf(t, s, "engineer").do("POST", "/requests", "action=view&reason=x&product=kkkk")
	form := "allow=view&id=" + inbox(t, s, "engineer").Own[0].ID
	const rego = `package site
deny contains {"rule": "away", "action": "view", "what": "everything"} if `
	addRules(t, s, "site.rego", rego+`input.user == "engineer"`)
	answered(t, admin.do("POST", "/admin/requests", form), http.StatusOK, "the denial away applies")
	addRules(t, s, "site.rego", rego+"not input.context.ip")
	answered(t, admin.agree(admin.do("POST", "/admin/requests", form)), http.StatusSeeOther)
}

func TestASiteLimitsWhoMayAsk(t *testing.T) {
	s := servePaper(t)
	addRules(t, s, "more.yaml", "requests: {who: {group: knio-1}, except: {position: clerk}}")
	for login, status := range map[string]int{"engineer": http.StatusSeeOther, "clerk": http.StatusForbidden, "director": http.StatusForbidden} {
		c := clientOf(t, s, login)
		answered(t, c.do("POST", "/requests", "action=view&reason=x&product=kkkk"), status)
		if page := c.do("GET", "/requests", "").Body.String(); strings.Contains(page, `id="ask"`) != (status == http.StatusSeeOther) {
			t.Errorf("%s: %s", login, page)
		}
	}
	if len(inbox(t, s, "director").ToEndorse) != 1 {
		t.Error("one who may not ask must still endorse")
	}
}

func TestTypingAProductTellsNothingOfWhatExists(t *testing.T) {
	s := servePaper(t)
	answered(t, clientOf(t, s, "engineer").do("GET", "/requests", ""), http.StatusOK, "КККК-55555")
	addRules(t, s, "more.yaml", "requests: {products: known}")
	engineer, varying := clientOf(t, s, "engineer"), regexp.MustCompile(`(?s)value="\w{10}"|\d\d:\d\d`)
	for _, field := range []string{"typed", "product"} {
		var rows []string
		for _, product := range []string{"kkkk", "zarya", "kkkj"} {
			answered(t, engineer.do("POST", "/requests", "action=view&reason=x&"+field+"="+product), http.StatusSeeOther)
			page := engineer.do("GET", "/requests", "").Body.String()
			if strings.Contains(page, "КККК") || len(inbox(t, s, "chief").ToEndorse) > 0 {
				t.Fatalf("%s=%s tells of the product: %s", field, product, page)
			}
			for row := range strings.SplitSeq(page, "<form") {
				if row, _, _ = strings.Cut(row, "</form>"); strings.Contains(row, "<q>"+product+"</q>") && strings.Contains(row, "withdrawn") {
					rows = append(rows, varying.ReplaceAllString(strings.ReplaceAll(row, product, ""), ""))
				}
			}
			engineer.do("POST", "/requests/answer", "state=withdrawn&id="+inbox(t, s, "director").ToEndorse[0].ID)
		}
		if len(rows) != 3 || rows[0] != rows[1] || rows[0] != rows[2] {
			t.Errorf("%s: the requests differ: %q", field, rows)
		}
	}

	admin := clientOf(t, s, "admin")
	engineer.do("POST", "/requests", "action=view&reason=x&typed="+url.QueryEscape("кккк-55555"))
	pending := admin.do("GET", "/admin/requests", "")
	answered(t, pending, http.StatusOK, `value="kkkk" selected`)
	answered(t, admin.agree(admin.do("POST", "/admin/requests", "allow=view&product=kkkk&id="+hiddenOf(pending).Get("id"))), http.StatusSeeOther)
	answered(t, engineer.do("GET", "/requests", ""), http.StatusOK, "Granted", `<option value="kkkk">КККК-55555`)
	engineer.do("POST", "/requests", "action=copy&reason=x&product=kkkk")
	if len(inbox(t, s, "chief").ToEndorse) != 1 {
		t.Error("a request for a known product does not reach its chief")
	}
}
