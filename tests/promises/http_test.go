package promises

import (
	"net/http"
	"regexp"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/labstack/echo/v4"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// pathParameter matches in the router's paths and in OpenAPI's. A client never sees the name.
var pathParameter = regexp.MustCompile(`:\w+|\{\w+\}`)

// httpFacts has the router's routes, and what the served OpenAPI document says of each.
func httpFacts(t *testing.T, r release) facts {
	f, s := facts{}, site.Start(t, archive.Options{Rules: r.rules})
	var options server.Options // some routes exist only with these; no request is sent to them
	options.SignIn.Keytab, options.SignIn.Issuer = "unused.keytab", s.URL
	for _, route := range server.Handler(s.Archive, options).(*echo.Echo).Routes() {
		f.add(route.Method, pathParameter.ReplaceAllString(route.Path, "{}"))
	}

	document, err := openapi3.NewLoader().LoadFromData([]byte(s.Stranger().Do(http.MethodGet, "/openapi.json", "").Body))
	must(t, err)
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			f.addOperation(method+" "+pathParameter.ReplaceAllString(path, "{}"), item.Parameters, operation)
		}
	}
	return f
}

func (f facts) addOperation(route string, shared openapi3.Parameters, operation *openapi3.Operation) {
	var required []string
	for _, parameters := range []openapi3.Parameters{shared, operation.Parameters} {
		for _, parameter := range parameters {
			if p := parameter.Value; p.In != openapi3.ParameterInPath {
				f.add(route, p.In, p.Name)
				f.addSchema(route+" "+p.In+" "+p.Name, p.Schema, input)
				if p.Required {
					required = append(required, p.Name)
				}
			}
		}
	}
	f.addRequired(route, required)
	if body := operation.RequestBody; body != nil {
		for kind, media := range body.Value.Content {
			f.addSchema(route+" takes "+kind+" $", media.Schema, input)
		}
	}
	for status, response := range operation.Responses.Map() {
		for header := range response.Value.Headers {
			f.add(route, status, "header", header)
		}
		for kind, media := range response.Value.Content {
			if status < "300" {
				f.addSchema(route+" "+status+" $", media.Schema, output)
			} else { // the routes share one shape of error
				f.addSchema("an error in "+kind+" $", media.Schema, output)
			}
		}
	}
}
