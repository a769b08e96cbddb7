// Package leak tests that nothing reaches those who must not have it: no hidden card or product, no route, no secret.
package leak

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// A role is a kind of caller, or a set of them.
type role uint8

const (
	stranger role = 1 << iota
	reader
	archivist
	auditor
	admin
	application

	keepers   = archivist | admin
	staff     = reader | auditor | keepers
	reviewers = auditor | admin
	overseers = admin | application
	known     = staff | application
	anyone    = known | stranger
)

// A route says who gets in, and how to call it. The first recipe must work for all who get in.
type route struct {
	admits  role
	recipes []recipe
}

func admits(roles role, recipes ...recipe) route { return route{roles, recipes} }

const (
	cardPath = "/cards/:designation"
	filePath = cardPath + "/files/:name"

	subject  = `"subject":{"type":"user","id":"{user}"}`
	action   = `"action":{"name":"{action}"}`
	resource = `"resource":{"type":"document","id":"{card}"}`
	question = `{"user":"{user}","action":"{action}","document":"{card}"}`
)

var plain = query("")

// searches are the ways to narrow a listing, each put after a prefix.
func searches(prefix string) (all []recipe) {
	for _, filter := range []string{
		"", "q={word}", "q={card}", "product={product}", "type={type}", "section={section}", "class={class}", "label={label}", "status={status}",
		"product={product}&product=7&label={label}", "q={word}&product={product}",
		"text={text}", "text={card}", "text={inventory}", "text={text}&q={word}&product={product}",
	} {
		all = append(all, query(prefix+filter))
	}
	return all
}

var apiRoutes = map[string]route{
	"GET /healthz":      admits(anyone, plain),
	"HEAD /healthz":     admits(anyone, plain),
	"GET /readyz":       admits(anyone, plain),
	"HEAD /readyz":      admits(anyone, plain),
	"GET /openapi.json": admits(anyone, plain),

	"POST /v1/decide": admits(known, object(question), object(`{"user":"{user}","action":"card","document":"{card}"}`),
		object(`{"action":"view","document":{"designation":"{card}","label":"{label}","products":["{product}"]}}`)),
	"POST /v1/decide/batch": admits(known, object(`{"requests":[`+question+`,{"user":"{user}","action":"register","document":"{card}"}]}`)),
	"GET /v1/cards": admits(known, append(searches("user={user}&"), query("user={user}&action={action}"),
		query("user={user}&limit=3&cursor={next}"), query("user={user}&limit=2&q={word}&cursor={next}"), query("user={user}&limit=1&cursor={cursor}"),
		query("user={user}&limit=2&text={text}&cursor={next}"))...),
	"GET /v1/facets": admits(known, append(searches("user={user}&"), query("user={user}&action={action}"))...),
	"POST /v1/cards": admits(keepers, object(`{"designation":"{new}","products":["{product}"]}`),
		object(`{"designation":"{taken}"}`), object(`{"designation":"{card}","label":"none"}`)),

	"GET /v1" + cardPath: admits(known, query("user={user}"), query("user={user}").with("If-None-Match", "{etag}")),
	"PATCH /v1" + cardPath: admits(keepers, object(`{"title":"{word}"}`).with("If-Match", "{etag}"), object(`{"products":["{product}"]}`),
		object(`{"replaced_by":"{other}"}`), object(`{"fields":{"ЛИСТОВ":"3"}}`), object(`{"label":"{label}"}`), object(`{}`).with("If-Match", `"0"`)),
	"DELETE /v1" + cardPath: admits(admin, plain, plain.with("If-Match", `"0"`)),
	"POST /v1" + cardPath + "/rename": admits(keepers, object(`{"designation":"{card}"}`), object(`{"designation":"{new}"}`).undoneBy("/v1/cards/{new}/rename", object(`{"designation":"{card}"}`)),
		object(`{"designation":"{taken}"}`)),
	"PUT /v1" + cardPath + "/label": admits(admin, object(`{"label":"{label}"}`), object(`{"label":"none"}`)),
	"GET /v1" + filePath: admits(known, query("user={user}"), query("user={user}&version=9"),
		query("user={user}").with("Range", "bytes=2-5")),
	"HEAD /v1" + filePath:              admits(known, query("user={user}")),
	"GET /v1" + filePath + "/pages/:n": admits(known, query("user={user}&size=400"), query("user={user}&size=1")),
	"PUT /v1" + filePath: admits(keepers, recipe{body: hiddenText}, recipe{body: "text"}.with("If-Match", `"0"`),
		recipe{query: "replaces=" + fileName + "&note={word}", body: hiddenText}),
	"DELETE /v1" + filePath: admits(keepers, plain),

	"PUT /v1/suspensions/:user":    admits(admin, recipe{path: "/v1/suspensions/leaver"}),
	"DELETE /v1/suspensions/:user": admits(admin, recipe{path: "/v1/suspensions/leaver"}),

	"GET /v1/explain":            admits(reviewers, query("user={user}&action={action}&document={card}")),
	"GET /v1/who":                admits(reviewers, query("action={action}&document={card}")),
	"POST /v1/filter":            admits(overseers, object(`{"user":"{user}"}`)),
	"GET /v1/status":             admits(overseers, plain),
	"GET /metrics":               admits(overseers, plain),
	"GET /bundles/dopusk.tar.gz": admits(overseers, plain, plain.with("If-None-Match", "*")),

	"GET /.well-known/authzen-configuration": admits(anyone, plain),
	"POST /access/v1/evaluation": admits(known, object("{"+subject+","+action+","+resource+"}"),
		object(`{"subject":{"type":"user","id":"{login}"},`+action+`,"resource":{"type":"document","id":"{card}","properties":{"label":"{label}","products":["{product}"]}}}`)),
	"POST /access/v1/evaluations": admits(known, object("{"+subject+","+resource+`,"evaluations":[{`+action+`},{"action":{"name":"card"}},{"action":{"name":"print"}}]}`)),
	"POST /access/v1/search/resource": admits(known,
		object("{"+subject+","+action+`,"resource":{"type":"document"},"page":{"limit":5,"token":"{next}"}}`)),
	"POST /access/v1/search/action":  admits(known, object("{"+subject+","+resource+"}")),
	"POST /access/v1/search/subject": admits(overseers, object(`{"subject":{"type":"user"},`+action+","+resource+"}")),
}

var portalRoutes = map[string]route{
	"GET /static/:name": admits(anyone, recipe{path: "/static/portal.css"}),
	"GET /language":     admits(anyone, query("to=ru")),

	"GET /signin":               admits(anyone, query("next=/cards/{card}").orChallenge()),
	"POST /signin":              admits(anyone, form("login={login}&password={password}"), form("login={login}&password=not-{password}")),
	"GET /signin/kerberos":      admits(anyone, plain.orChallenge(), plain.with("Authorization", "Negotiate AAAA")),
	"GET /signin/oidc":          admits(anyone, plain),
	"GET /signin/oidc/callback": admits(anyone, query("state=a&code=b").orChallenge()),
	"POST /signout":             admits(anyone, plain),

	"GET /":           admits(staff, append(searches(""), query("page=2"), query("page=9"))...),
	"GET /cards.xlsx": admits(staff, plain, query("product={product}"), query("text={text}")),
	"GET /help":       admits(staff, plain),
	"GET " + cardPath: admits(staff, plain),
	"GET " + filePath: admits(staff, plain, query("version=9")),

	"GET /account":           admits(staff, plain),
	"POST /account/password": admits(staff, form("old={password}&new={password}&again={password}"), form("old={password}&new={password}&again=")),
	"POST /account/sessions": admits(staff, plain),

	"GET /requests": admits(staff, query("document={card}")),
	"POST /requests": admits(staff, form("document={card}&action=view&reason=Work"), form("product={product}&action=copy&reason=Work"),
		form("typed={product}&action=card&reason=Work")),
	"POST /requests/answer": admits(staff, form("id={request}&state=withdrawn"), form("id={request}&state=endorsed")),

	"GET /review":  admits(staff, plain),
	"POST /review": admits(staff, plain, form("round=1&line-0=drop")),

	"GET /desk":          admits(keepers, plain, query("page=2")),
	"GET /desk/register": admits(keepers, query("designation={card}")),
	"GET /desk/preview":  admits(keepers, query("designation={card}")),
	"POST /desk/register": admits(keepers, form("designation={new}&label={label}&product={product}"),
		form("designation={taken}"), form("designation={card}&label=none")),
	"GET /desk/bulk": admits(keepers, searches("")...),
	"POST /desk/bulk": admits(keepers, bulk("", "step=set-field&field=Листов&value={word}"), bulk("text={word}", "step=add-products&to-product={product}"),
		bulk("label={label}", "step=remove-products&to-product={product}"), bulk("text={card}", "step=set-products&to-product={product}"),
		bulk("product={product}", "step=set-status&to-status=draft"), bulk("", "step=clear-field&field=Листов")),
	"GET /desk/import": admits(keepers, plain),
	"POST /desk/import": admits(keepers, upload("store=1", "designation,label,products\n{new},{label},{product}\n"),
		upload("", "designation,title,products,листов\n{taken},{word},{product},4\n"), upload("store=1", "designation,products\n{taken},\n")),

	"GET " + cardPath + "/edit":    admits(keepers, plain),
	"POST " + cardPath + "/edit":   admits(keepers, form("etag={etag}&title={word}"), form("product={product}"), form("etag=0")),
	"GET " + cardPath + "/history": admits(keepers, plain),
	"POST " + cardPath + "/annul":  admits(keepers, form("etag={etag}&replaced_by={new}"), form("replaced_by={other}")),
	"POST " + cardPath + "/rename": admits(keepers, form("designation={card}"), form("designation={taken}")),
	"POST " + cardPath + "/upload": admits(keepers, upload("", hiddenText)),
	"POST " + filePath + "/delete": admits(keepers, form("etag={etag}")),
	"POST " + cardPath + "/label":  admits(admin, form("label={label}")),
	"POST " + cardPath + "/delete": admits(admin, plain),
}

// The posts here that save nothing answer with the diff of a change: who would gain and lose which cards.
var adminRoutes = map[string]route{
	"GET /admin/explain":         admits(reviewers, query("document={card}"), query("document={card}&user={login}")),
	"GET /admin/audit/totals":    admits(reviewers, plain, query("document={card}")),
	"GET /admin/audit.csv":       admits(reviewers, plain, query("document={card}")),
	"GET /admin/audit.xlsx":      admits(reviewers, plain, query("document={card}")),
	"GET /admin/audit":           admits(reviewers, plain, query("document={card}")),
	"GET /admin/documents":       admits(admin, plain),
	"GET /admin/grant":           admits(admin, plain),
	"POST /admin/grant":          admits(admin, form("allow=view&everyone=on&product={product}&add=")),
	"POST /admin/save":           admits(admin, form("reason=Work&change={change}")),
	"POST /admin/mend":           admits(admin, form("change={change}")),
	"GET /admin/requests":        admits(admin, plain),
	"POST /admin/requests":       admits(admin, form("id={request}&allow=view")),
	"GET /admin/reviews":         admits(reviewers, query("round={open}")),
	"GET /admin/reviews.xlsx":    admits(reviewers, query("round={open}")),
	"POST /admin/reviews":        admits(admin, form("after={closed}")), // the blank is there to close the one that is open
	"POST /admin/reviews/close":  admits(admin, form("round={open}")),
	"POST /admin/reviews/drops":  admits(admin, form("round={closed}")),
	"GET /admin/tokens":          admits(admin, plain),
	"POST /admin/tokens":         admits(admin, form("app=another")),
	"POST /admin/tokens/revoke":  admits(admin, form("id={token}")),
	"GET /admin/rules/unused":    admits(reviewers, plain),
	"POST /admin/rules/unused":   admits(admin, form("base={revision}&rule=spare")),
	"GET /admin/history":         admits(reviewers, plain),
	"POST /admin/history":        admits(admin, form("base={revision}&commit=abcdef0")),
	"POST /admin/users/suspend":  admits(admin, form("id=leaver")),
	"POST /admin/users/resume":   admits(admin, form("id=leaver")),
	"GET /admin/users/leaver":    admits(admin, query("id=leaver")),
	"POST /admin/users/leaver":   admits(admin, form("id=leaver")),
	"POST /admin/users/password": admits(admin, form("id=spare&password={password}")),
}

// routes are by the method and the pattern, as the router has them.
var routes = func() map[string]route {
	all := map[string]route{}
	for _, part := range []map[string]route{apiRoutes, portalRoutes, adminRoutes} {
		maps.Copy(all, part)
	}
	for _, list := range strings.Fields("rules users positions groups products types classes sections tests invariants") {
		all["GET /admin/"+list] = admits(reviewers, plain)
		all["GET /admin/"+list+"/item"] = admits(reviewers, query("id=spare"))
		all["POST /admin/"+list+"/item"] = admits(admin, form("id=spare&base={revision}&was=null&more="))
		all["POST /admin/"+list+"/delete"] = admits(admin, form("id=spare&base={revision}"))
	}
	all["GET /admin/invariants/item"] = admits(reviewers, plain)
	all["GET /admin/tests/item"] = admits(reviewers, plain) // a test has no id to name
	all["POST /admin/tests/item"] = admits(admin, form("id=new&new=&base={revision}&was=null&more="))
	all["POST /admin/invariants/item"] = admits(admin, form("id=new&new=&base={revision}&was=null&more="))
	return all
}()

// routesOf walks the router's own table, so that a route which is added fails every test until it has a recipe.
func routesOf(t *testing.T, w *world) []string {
	t.Helper()
	var served []string
	for _, r := range w.router.Routes() {
		name := r.Method + " " + r.Path
		if served = append(served, name); routes[name].recipes == nil {
			t.Fatalf("%s has no recipe: say in routes_test.go who gets in, and how to call it", name)
		}
	}
	for name := range routes {
		if !slices.Contains(served, name) {
			t.Fatalf("%s has a recipe, and is not served", name)
		}
	}
	slices.Sort(served)
	return served
}

func isSafe(route string) bool {
	return strings.HasPrefix(route, http.MethodGet) || strings.HasPrefix(route, http.MethodHead)
}
