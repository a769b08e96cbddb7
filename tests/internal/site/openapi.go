package site

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/gorillamux"

	"dopusk/server"
)

// documented asks a handler of its own, so that no site's log or metrics show the request.
var documented = sync.OnceValues(func() (routers.Router, error) {
	served := httptest.NewRecorder()
	server.Handler(nil, server.Options{Log: slog.New(slog.DiscardHandler)}).ServeHTTP(served, httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
	document, err := openapi3.NewLoader().LoadFromData(served.Body.Bytes())
	if err != nil {
		return nil, err
	}
	return gorillamux.NewRouter(document)
})

// CheckOpenAPI tells how an answer departs from /openapi.json, or how a request that succeeded does.
func CheckOpenAPI(request *http.Request, body string, answer Answer) error {
	router, err := documented()
	if err != nil {
		return err
	}
	route, pathValues, err := router.FindRoute(request)
	if err != nil {
		isPage := !strings.Contains(answer.Header.Get("Content-Type"), "json")
		if isPage || slices.Contains([]int{http.StatusUnauthorized, http.StatusNotFound, http.StatusMethodNotAllowed}, answer.Status) {
			return nil
		}
		return fmt.Errorf("the route is not documented: %w", err)
	}
	request = request.Clone(request.Context())
	request.Body = io.NopCloser(strings.NewReader(body))
	input := &openapi3filter.RequestValidationInput{Request: request, Route: route, PathParams: pathValues}
	if err := checkAnswer(input, answer); err != nil || answer.Status >= http.StatusMultipleChoices {
		return err
	}
	return checkRequest(input, answer)
}

// checkAnswer looks at the status itself, because the library lets any through for a HEAD, and a 304 for all.
func checkAnswer(input *openapi3filter.RequestValidationInput, answer Answer) error {
	response, kind := input.Route.Operation.Responses.Status(answer.Status), answer.Header.Get("Content-Type")
	switch {
	case response == nil:
		return errors.New("the status is not documented")
	case answer.Body != "" && response.Value.Content.Get(kind) == nil:
		return fmt.Errorf("the content type %q is not documented", kind)
	}
	return openapi3filter.ValidateResponse(input.Request.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input, Status: answer.Status, Header: answer.Header, Body: io.NopCloser(strings.NewReader(answer.Body)),
		Options: &openapi3filter.Options{ExcludeResponseBody: !strings.Contains(kind, "json")},
	})
}

func checkRequest(input *openapi3filter.RequestValidationInput, answer Answer) error {
	operation := input.Route.Operation
	for name := range input.Request.URL.Query() {
		if cmp.Or(operation.Parameters.GetByInAndName("query", name), input.Route.PathItem.Parameters.GetByInAndName("query", name)) == nil {
			return fmt.Errorf("the parameter %q is not documented", name)
		}
	}
	takesBytes := operation.RequestBody != nil && operation.RequestBody.Value.Content["application/octet-stream"] != nil
	hasBadItem := strings.Contains(answer.Body, `"context":{"error":`) // AuthZEN answers that with a 200
	input.Options = &openapi3filter.Options{
		ExcludeRequestBody: takesBytes || hasBadItem, SkipSettingDefaults: true, AuthenticationFunc: openapi3filter.NoopAuthenticationFunc,
	}
	return openapi3filter.ValidateRequest(input.Request.Context(), input)
}
