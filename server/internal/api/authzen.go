package api

import (
	"net/http"
	"net/url"

	"dopusk/server/internal/scope"

	"github.com/labstack/echo/v4"
)

const wellKnown = "/.well-known/authzen-configuration"

// authzenMetadata is where OpenID AuthZEN 1.0 has a client look for the other routes.
type authzenMetadata struct {
	Base           string `json:"policy_decision_point"`
	Evaluation     string `json:"access_evaluation_endpoint"`
	Evaluations    string `json:"access_evaluations_endpoint"`
	SearchSubject  string `json:"search_subject_endpoint"`
	SearchResource string `json:"search_resource_endpoint"`
	SearchAction   string `json:"search_action_endpoint"`
}

// mountAuthZEN takes its base from settings, because a forged Host would send clients, and their tokens, elsewhere.
func (s *api) mountAuthZEN(e *echo.Echo) {
	endpoint := func(path string, kind scope.Set, handle handler) string {
		return s.publicURL + e.POST("/access/v1/"+path, s.known(kind, handle)).Path
	}
	metadata := authzenMetadata{
		Base:           s.publicURL,
		Evaluation:     endpoint("evaluation", scope.Decide, s.evaluation),
		Evaluations:    endpoint("evaluations", scope.Decide, s.evaluations),
		SearchSubject:  endpoint("search/subject", scope.Cards, s.searchSubjects),
		SearchResource: endpoint("search/resource", scope.Cards, s.searchResources),
		SearchAction:   endpoint("search/action", scope.Cards, s.searchActions),
	}
	describe := func(c echo.Context) error { return answer(c, http.StatusOK, metadata) }
	e.GET(wellKnown, describe)
	if public, err := url.Parse(s.publicURL); err == nil && public.Path != "" {
		e.GET(wellKnown+public.Path, describe) // the standard puts it between the host and the path
	}
}
