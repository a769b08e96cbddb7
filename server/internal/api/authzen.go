package api

import (
	"net/http"
	"net/url"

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
	endpoint := func(path string, handle handler) string {
		return s.publicURL + e.POST("/access/v1/"+path, s.known(handle)).Path
	}
	metadata := authzenMetadata{
		Base:           s.publicURL,
		Evaluation:     endpoint("evaluation", s.evaluation),
		Evaluations:    endpoint("evaluations", s.evaluations),
		SearchSubject:  endpoint("search/subject", s.searchSubjects),
		SearchResource: endpoint("search/resource", s.searchResources),
		SearchAction:   endpoint("search/action", s.searchActions),
	}
	describe := func(c echo.Context) error { return answer(c, http.StatusOK, metadata) }
	e.GET(wellKnown, describe)
	if public, err := url.Parse(s.publicURL); err == nil && public.Path != "" {
		e.GET(wellKnown+public.Path, describe) // the standard puts it between the host and the path
	}
}
