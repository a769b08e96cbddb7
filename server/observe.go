package server

import (
	"cmp"
	"log/slog"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"dopusk/server/internal/metrics"
	"dopusk/server/internal/request"
)

// statusGone is nginx's code for a client that left first. It keeps such requests out of alerts on 5xx.
const statusGone = 499

// observe gives each request its id and address, and then measures and logs it.
func observe(options Options, m *metrics.Metrics) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			start := time.Now()
			r, info := request.Begin(c.Request(), cmp.Or(c.Path(), "unmatched"), options.TrustedProxies)
			c.SetRequest(r)
			c.Response().Header().Set(request.IDHeader, info.Echo)
			if err := next(c); err != nil {
				c.Error(err) // now, or the status would not be known
			}

			method, status, took := knownMethod(r.Method), c.Response().Status, time.Since(start)
			if status == http.StatusInternalServerError && r.Context().Err() != nil {
				status = statusGone
			}
			m.Observe(info.Route, method, status, took)
			if info.Route != "/healthz" && info.Route != "/readyz" && options.Log.Enabled(r.Context(), slog.LevelInfo) {
				line := slog.NewRecord(start.Add(took), slog.LevelInfo, "request", 0) // the logger would walk the stack for a source
				line.AddAttrs(
					slog.String("request_id", info.ID), slog.String("method", method), slog.String("route", info.Route),
					slog.Int("status", status), slog.Int64("duration_us", took.Microseconds()),
					unlessEmpty("app", info.App), unlessEmpty("user", info.User), unlessEmpty("ip", info.IP))
				_ = options.Log.Handler().Handle(r.Context(), line) // as the logger does
			}
			return nil
		}
	}
}

// knownMethod keeps a client from making up label values.
func knownMethod(method string) string {
	switch method {
	case http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions:
		return method
	}
	return "other"
}

func unlessEmpty(key, value string) slog.Attr {
	if value == "" {
		return slog.Attr{}
	}
	return slog.String(key, value)
}
