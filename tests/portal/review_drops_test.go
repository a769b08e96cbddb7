package portal

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

var lineField = regexp.MustCompile(`name="(line-\w+)" value="drop"`)

// dropAll is the form that drops every line of a page.
func (c client) dropAll(path string) string {
	form := "round=1"
	for _, match := range lineField.FindAllStringSubmatch(c.do("GET", path, "").Body.String(), -1) {
		form += "&" + match[1] + "=drop"
	}
	return form
}

func coveredBy(t *testing.T, s *site.Site, id string) string {
	w, err := s.Workstation(t.Context(), archive.Caller{User: "admin"})
	if must(t, err); w.Model.Rules[id] == nil {
		return "deleted"
	}
	return strings.Join(w.Model.Covered(w.Model.Rules[id]), " ")
}

// The lab's head drops all of his lines, which have ivanov and petrov.
func TestADropTakesAGrantFromOneHeadsPeopleOnly(t *testing.T) {
	cases := map[string][2]string{
		"named":        {"who: {user: [ivanov, sidorov]}", "sidorov"},
		"alone":        {"who: {user: [ivanov, petrov]}", "deleted"},
		"group":        {"who: {group: [lab, shop]}", "belova orlov sidorov"},
		"heads":        {"who: {group: lab, position: fitter}, include_heads: true", "orlov"},
		"excepted":     {"who: {position: fitter}, except: {user: belova}", "sidorov"},
		"except-group": {"who: {user: [ivanov, orlov, sidorov]}, except: {group: shop}", "orlov"},
		"by-group":     {"who: {position: fitter}, except: {group: spare}", "sidorov"},
		"stuck":        {"who: {position: engineer}, except: {group: shop}", "admin auditor ivanov orlov"},
		"two-cells":    {"who: {group: [lab, shop]}, except: {user: sidorov, position: fitter}", "belova orlov"},
		"changed":      {"who: {user: [ivanov, belova]}", "belova ivanov"},
	}
	rules := "groups: [{id: spare}]\nrules:\n"
	for id, c := range cases {
		rules += "  - {id: " + id + ", what: {product: nn}, allow: view, " + c[0] + "}\n"
	}
	s := serveReview(t, "")
	addRules(t, s, "map.yaml", rules)
	admin, head := clientOf(t, s, "admin"), clientOf(t, s, "orlov")
	answered(t, admin.do("POST", "/admin/reviews", ""), http.StatusSeeOther)
	answered(t, admin.do("POST", "/admin/reviews", ""), http.StatusPreconditionFailed, "still open")
	drops := head.dropAll("/review")
	answered(t, head.do("POST", "/review", drops), http.StatusSeeOther)
	addRules(t, s, "map.yaml", strings.Replace(rules, "id: changed, what: {product: nn}", "id: changed, what: {product: stand}", 1))
	answered(t, admin.do("POST", "/admin/reviews/drops", "round=1"), http.StatusPreconditionFailed, "still open")
	answered(t, admin.do("POST", "/admin/reviews/close", "round=1"), http.StatusSeeOther)
	answered(t, head.do("POST", "/review", drops), http.StatusPreconditionFailed, "not open")

	preview := admin.do("POST", "/admin/reviews/drops", "round=1")
	answered(t, preview, http.StatusOK, "by hand: changed, stuck.")
	answered(t, admin.agree(preview), http.StatusSeeOther)
	for id, c := range cases {
		if got := coveredBy(t, s, id); got != c[1] {
			t.Errorf("%s covers %q, want %q", id, got, c[1])
		}
	}
	answered(t, admin.do("GET", "/admin/reviews?only=by-hand", ""), http.StatusOK, "edit of a rule: 2", "has changed since", "cannot leave out")
}

func TestADropReachesNoRuleThatSharesItsText(t *testing.T) {
	s := serveReview(t, `rules:
  - {id: first, who: &team {user: [ivanov, sidorov]}, what: {product: nn}, allow: view}
  - {id: hidden, who: *team, what: {product: zarya}, allow: view}
  - {id: plain, who: {user: ivanov}, what: {product: stand}, allow: view}
`)
	admin, head := clientOf(t, s, "admin"), clientOf(t, s, "orlov")
	admin.do("POST", "/admin/reviews", "")
	head.do("POST", "/review", head.dropAll("/review"))
	admin.do("POST", "/admin/reviews/close", "round=1")
	preview := admin.do("POST", "/admin/reviews/drops", "round=1")
	answered(t, preview, http.StatusOK, "by hand: first.")
	answered(t, admin.agree(preview), http.StatusSeeOther)
	if hidden, plain := coveredBy(t, s, "hidden"), coveredBy(t, s, "plain"); hidden != "ivanov sidorov" || plain != "deleted" {
		t.Errorf("they cover %q and %q", hidden, plain)
	}
}

func TestALineIsOnlyForThoseWhomThePolicyNames(t *testing.T) {
	const rules = "rules: [{id: all, who: everyone, what: {product: nn}, allow: view}]\n"
	s := serveReview(t, rules)
	admin, head := clientOf(t, s, "admin"), clientOf(t, s, "orlov")
	admin.do("POST", "/admin/reviews", "")
	labs := head.dropAll("/review")
	for _, login := range []string{"belova", "ivanov", "auditor"} {
		answered(t, clientOf(t, s, login).do("POST", "/review", labs), http.StatusNotFound, "not yours")
	}
	if form := clientOf(t, s, "auditor").dropAll("/admin/reviews"); form != "round=1" {
		t.Errorf("an auditor is offered %s", form)
	}
	w, err := s.Workstation(t.Context(), archive.Caller{User: "admin"})
	must(t, err)
	whole, err := w.Round(t.Context(), 1)
	if must(t, err); len(whole.Lines) != 4 {
		t.Fatalf("the lines are %+v", whole.Lines)
	}
	for _, line := range whole.Lines {
		want := http.StatusSeeOther
		if line.People[0].Login == "admin" {
			want = http.StatusNotFound
		}
		answered(t, admin.do("POST", "/review", "round=1&line-"+line.ID+"=keep"), want)
	}
	answered(t, head.do("POST", "/review", strings.Replace(labs, "=drop", "=maybe", 1)), http.StatusBadRequest)

	addRules(t, s, "rules.yaml", strings.Replace(reviewStaff, ", head: orlov", "", 1)+rules)
	answered(t, head.do("POST", "/review", labs), http.StatusNotFound)
	answered(t, head.do("GET", "/review", ""), http.StatusOK, "No grant waits")
}
