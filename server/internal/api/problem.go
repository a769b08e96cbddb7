package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/request"
	"dopusk/server/internal/wire"
)

// A problem is an error in the form of RFC 9457.
type problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

func (p problem) Error() string { return p.Detail }

func problemf(status int, format string, args ...any) problem {
	return problem{"about:blank", http.StatusText(status), status, fmt.Sprintf(format, args...)}
}

func (s *api) fail(err error, c echo.Context) {
	p := s.explain(s.unrouted(err, c), c.Request())
	if c.Response().Committed {
		return
	}
	if p.Status == http.StatusUnauthorized {
		c.Response().Header().Del("Allow")
		c.Response().Header().Set("WWW-Authenticate", `Bearer realm="dopusk"`)
	}
	wire.AdviseRetry(c.Response().Header(), p.Status)
	_ = write(c, p.Status, "application/problem+json", p) // it fails only if the caller has gone
}

// unrouted turns the router's own error into a problem. A stranger does not learn which routes there are.
func (s *api) unrouted(err error, c echo.Context) error {
	routing, ok := errors.AsType[*echo.HTTPError](err)
	if !ok {
		return err
	}
	if _, err := s.authenticate(c, unscoped); err != nil {
		return err
	}
	return problemf(routing.Code, "there is no route %s %s", c.Request().Method, c.Request().URL.EscapedPath())
}

func (s *api) explain(err error, r *http.Request) problem {
	if p, ok := errors.AsType[problem](err); ok {
		return p
	}
	if errors.Is(err, archive.ErrUnsure) {
		request.Of(r.Context()).Log(s.log).Warn("a request was refused", "error", err)
		return problemf(http.StatusServiceUnavailable, "%v", archive.ErrUnsure)
	}
	if errors.Is(err, archive.ErrStranger) {
		return problemf(http.StatusUnauthorized, "%v", err)
	}
	if status, isRefusal := wire.StatusOf(err); isRefusal {
		return problemf(status, "%v", err)
	}
	if !errors.Is(err, context.Canceled) && r.Context().Err() == nil {
		request.Of(r.Context()).Log(s.log).Error("a request failed", "error", err)
	}
	return problemf(http.StatusInternalServerError, "the request failed, and allowed nothing; %s", wire.Advice(err))
}
