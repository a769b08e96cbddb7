package api

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/labstack/echo/v4"

	"dopusk/server"
	"dopusk/tests/internal/site"
)

// openRoutes is kept by hand, so that opening a route takes a decision.
var openRoutes = []string{
	"GET /healthz", "HEAD /healthz", "GET /readyz", "HEAD /readyz", "GET /openapi.json", "GET /.well-known/authzen-configuration",
	"GET /signin", "POST /signin", "POST /signout", "GET /language", "GET /static/{name}",
}

// pageHandler knows the browser's pages by their packages. They are for people, so the document leaves them out.
var pageHandler = regexp.MustCompile(`^dopusk/server/internal/(web|signin)[./]`)

func openAPI(t *testing.T, s *site.Site) *openapi3.T {
	t.Helper()
	document, err := openapi3.NewLoader().LoadFromData([]byte(s.Stranger().Get("/openapi.json").Body))
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func router(s *site.Site) *echo.Echo { return server.Handler(s.Archive, server.Options{}).(*echo.Echo) }

// nameOf writes a route as OpenAPI would: GET /v1/cards/{designation}.
func nameOf(route *echo.Route) string {
	return route.Method + " " + regexp.MustCompile(`:(\w+)`).ReplaceAllString(route.Path, "{$1}")
}

func mismatches(e *echo.Echo, document *openapi3.T) (all []string) {
	var routes []string
	for _, route := range e.Routes() {
		if !pageHandler.MatchString(route.Name) {
			routes = append(routes, nameOf(route))
		}
	}
	for path, item := range document.Paths.Map() {
		for method := range item.Operations() {
			if i := slices.Index(routes, method+" "+path); i >= 0 {
				routes = slices.Delete(routes, i, i+1)
			} else {
				all = append(all, "not served: "+method+" "+path)
			}
		}
	}
	for _, route := range routes {
		all = append(all, "not in openapi.yaml: "+route)
	}
	slices.Sort(all)
	return all
}

func TestOpenAPIIsValidAndHasExactlyTheRoutes(t *testing.T) {
	s := serve(t, "", "")
	e, document := router(s), openAPI(t, s)
	if err := document.Validate(t.Context()); err != nil {
		t.Error(err)
	}
	if len(document.Servers) != 1 || document.Servers[0].URL != s.URL {
		t.Errorf("got the servers %v, want %s", document.Servers, s.URL)
	}
	if got := mismatches(e, document); got != nil {
		t.Fatal(strings.Join(got, "\n"))
	}

	e.PUT("/v1/cards/:designation", echo.NotFoundHandler)
	document.AddOperation("/v1/nothing", http.MethodGet, openapi3.NewOperation())
	if got, want := mismatches(e, document), []string{"not in openapi.yaml: PUT /v1/cards/{designation}", "not served: GET /v1/nothing"}; !slices.Equal(got, want) {
		t.Errorf("with a route too many on each side: got %q, want %q", got, want)
	}
}

// unguarded gives the routes that should refuse a stranger and do not. A page refuses by sending them to sign in.
func unguarded(e *echo.Echo) (all []string) {
	for _, route := range e.Routes() {
		answer := httptest.NewRecorder()
		e.ServeHTTP(answer, httptest.NewRequest(route.Method, strings.ReplaceAll(route.Path, ":", ""), nil))
		refused := answer.Code == http.StatusUnauthorized
		if pageHandler.MatchString(route.Name) {
			refused = answer.Code == http.StatusSeeOther && strings.HasPrefix(answer.Header().Get("Location"), "/signin")
		}
		if !refused && !slices.Contains(openRoutes, nameOf(route)) {
			all = append(all, nameOf(route))
		}
	}
	return all
}

func TestEveryRouteButTheOpenOnesRefusesAStranger(t *testing.T) {
	s := serve(t, "", "")
	e := router(s)
	if got := unguarded(e); got != nil {
		t.Errorf("a stranger reaches %q", got)
	}
	for path, item := range openAPI(t, s).Paths.Map() {
		for method, operation := range item.Operations() {
			if isOpen := operation.Security != nil && len(*operation.Security) == 0; isOpen != slices.Contains(openRoutes, method+" "+path) {
				t.Errorf("%s %s: the document is wrong about its need of a token", method, path)
			}
		}
	}

	e.GET("/v1/ajar", func(c echo.Context) error { return c.NoContent(http.StatusOK) })
	if !slices.Contains(unguarded(e), "GET /v1/ajar") {
		t.Error("an unguarded route went unnoticed")
	}
}

func TestOpenAPILeavesNoAnswerOpenToUnknownMembers(t *testing.T) {
	var check func(place string, schema *openapi3.SchemaRef)
	check = func(place string, schema *openapi3.SchemaRef) {
		if schema == nil {
			return
		}
		s := schema.Value
		if s.Type.Is("object") && s.AdditionalProperties.Has == nil && s.AdditionalProperties.Schema == nil {
			t.Errorf("%s says nothing of additionalProperties", place)
		}
		for name, member := range s.Properties {
			check(place+"."+name, member)
		}
		for _, inner := range slices.Concat(s.OneOf, openapi3.SchemaRefs{s.Items}) {
			check(place, inner)
		}
	}
	for _, item := range openAPI(t, serve(t, "", "")).Paths.Map() {
		for _, operation := range item.Operations() {
			for _, response := range operation.Responses.Map() {
				for _, content := range response.Value.Content {
					check(operation.OperationID, content.Schema)
				}
			}
		}
	}
}

func TestOpenAPICheckCatchesEachKindOfDrift(t *testing.T) {
	const allow = `{"allow":true,"revision":"r"}`
	good := decide(question("petrov", "view", drawing))
	for _, c := range []struct {
		call       call
		status     int
		body, want string
	}{
		{good, 200, allow, ""},
		{good, 200, `{"allow":true,"revision":"r","why":1}`, `"why" is unsupported`},
		{good, 200, `{"allow":true}`, `"revision" is missing`},
		{good, 200, `{"allow":"yes","revision":"r"}`, "must be a boolean"},
		{good, 404, allow, "the status is not documented"},
		{good, 304, "", "the status is not documented"},
		{good, 400, allow, `the content type "application/json" is not documented`},
		{decide(`{"action":"view","document":"X","as":"root"}`), 200, allow, `"as" is unsupported`},
		{post("/v1/decide?fast=1", good.body), 200, allow, `the parameter "fast" is not documented`},
		{get("/v1/nothing"), 200, allow, "the route is not documented"},
	} {
		header := http.Header{"Content-Type": {"application/json"}}
		request := httptest.NewRequest(c.call.method, c.call.path, nil)
		request.Header = header
		err := site.CheckOpenAPI(request, c.call.body, site.Answer{Status: c.status, Header: header, Body: c.body})
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v answered with %d %s: got %v, want %q", c.call, c.status, c.body, err, c.want)
		}
	}
}
