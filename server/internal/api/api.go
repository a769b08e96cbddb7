// Package api is the JSON interface under /v1. It turns requests into calls of the archive,
// and decides nothing itself.
package api

import (
	"log/slog"
	"net/http"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/metrics"
	"dopusk/server/internal/scope"
	"dopusk/server/internal/signin"
)

// Options are what the routes know of the server around them.
type Options struct {
	Log       *slog.Logger
	Metrics   *metrics.Metrics
	PublicURL string          // with no slash at the end
	Stopping  <-chan struct{} // closed when the server is told to stop; a handler that waits long must then answer
}

type api struct {
	archive   *archive.Service
	log       *slog.Logger
	metrics   *metrics.Metrics
	publicURL string
	stopping  <-chan struct{}
}

// A handler serves a caller who is known.
type handler func(c echo.Context, caller archive.Caller) error

// Mount adds the routes, and takes over the router's errors.
func Mount(e *echo.Echo, a *archive.Service, options Options) {
	s := &api{archive: a, log: options.Log, metrics: options.Metrics, publicURL: options.PublicURL, stopping: options.Stopping}
	e.HTTPErrorHandler = s.fail

	e.Match([]string{http.MethodGet, http.MethodHead}, "/healthz", func(c echo.Context) error {
		return answer(c, http.StatusOK, health{"ok"})
	})
	e.Match([]string{http.MethodGet, http.MethodHead}, "/readyz", s.ready)
	e.GET("/openapi.json", s.openAPI())

	e.POST("/v1/decide", s.known(scope.Decide, s.decide))
	e.POST("/v1/decide/batch", s.known(scope.Decide, s.decideBatch))
	e.GET("/v1/cards", s.known(scope.Cards, s.list, listParameters...))
	e.POST("/v1/filter", s.known(scope.Filter, s.filter))
	e.GET("/v1/facets", s.known(scope.Cards, s.facets, listParameters...))
	e.POST("/v1/cards", s.known(scope.Cards, s.register, subjectParameters...))

	const card, file = "/v1/cards/:designation", "/v1/cards/:designation/files/:name"
	e.GET(card, s.known(scope.Cards, s.card, subjectParameters...))
	e.PATCH(card, s.known(scope.Cards, s.edit, subjectParameters...))
	e.DELETE(card, s.known(scope.Cards, s.delete, subjectParameters...))
	e.POST(card+"/rename", s.known(scope.Cards, s.rename, subjectParameters...))
	e.PUT(card+"/label", s.known(scope.Cards, s.relabel, subjectParameters...))
	e.Match([]string{http.MethodGet, http.MethodHead}, file, s.known(scope.Files, s.download, "user", "context", "version"))
	e.GET(file+"/pages/:n", s.known(scope.Files, s.filePage, "user", "context", "version", "size", "turn", "language"))
	e.PUT(file, s.known(scope.Files, s.upload, "user", "context", "replaces", "note"))
	e.DELETE(file, s.known(scope.Files, s.deleteFile, "user", "context", "version"))

	e.GET("/v1/explain", s.examining(explainDecision, "user"))
	e.GET("/v1/who", s.examining(whoMay, "limit", "cursor"))
	e.PUT("/v1/suspensions/:user", s.known(unscoped, s.suspend))
	e.DELETE("/v1/suspensions/:user", s.known(unscoped, s.resume))
	e.GET("/v1/status", s.known(scope.Metrics, s.status))
	e.GET("/bundles/dopusk.tar.gz", s.known(scope.Bundles, s.bundle))
	s.mountAuthZEN(e)
	e.GET("/metrics", s.known(scope.Metrics, s.scrape))
}

// unscoped is the kind of the routes that no token with a scope may use.
const unscoped scope.Set = 0

// known lets through a caller with a session or a token for that kind of route, and no query parameters but those named.
func (s *api) known(kind scope.Set, handle handler, parameters ...string) echo.HandlerFunc {
	return func(c echo.Context) error {
		caller, err := s.authenticate(c, kind)
		if err != nil {
			return err
		}
		if err := checkQuery(c.Request().URL.RawQuery, parameters); err != nil {
			return err
		}
		return handle(c, caller)
	}
}

func (s *api) authenticate(c echo.Context, kind scope.Set) (archive.Caller, error) {
	return signin.CallerOf(c.Request(), s.archive, archive.Route{Name: c.Path(), Kind: kind})
}

type health struct {
	Status string `json:"status"`
}

func (s *api) ready(c echo.Context) error {
	if err := s.archive.Ready(c.Request().Context()); err != nil {
		return problemf(http.StatusServiceUnavailable, "the rules are not loaded, the shared state cannot be reached, or the audit log cannot be written")
	}
	return answer(c, http.StatusOK, health{"ready"})
}

func (s *api) scrape(c echo.Context, caller archive.Caller) error {
	stats, err := s.archive.Stats(c.Request().Context(), caller)
	if err == nil {
		s.metrics.Handler(stats).ServeHTTP(c.Response(), c.Request())
	}
	return err
}

func (s *api) status(c echo.Context, caller archive.Caller) error {
	status, err := s.archive.Status(c.Request().Context(), caller)
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, status)
}
