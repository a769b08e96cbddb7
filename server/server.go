// Package server serves an archive over HTTP.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/api"
)

// stopWait is how long requests in progress may take once the server is told to stop.
const stopWait = 10 * time.Second

// Handler returns every route.
func Handler(a *archive.Archive, log *slog.Logger) http.Handler {
	e := echo.New()
	e.Use(guard)
	api.Mount(e, a, log)
	return e
}

// guard keeps answers out of shared caches, and turns a panic into an error.
func guard(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) (err error) {
		defer func() {
			if fault := recover(); fault != nil {
				err = fmt.Errorf("panic: %v\n%s", fault, debug.Stack())
			}
		}()
		header := c.Response().Header()
		header.Set("Cache-Control", "no-store")
		header.Set("X-Content-Type-Options", "nosniff")
		return next(c)
	}
}

// Serve answers on the listener until ctx ends, and then lets the requests in progress finish.
func Serve(ctx context.Context, listener net.Listener, a *archive.Archive, log *slog.Logger) error {
	server := &http.Server{
		Handler:           Handler(a, log),
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute,
		WriteTimeout:      time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopWait)
	defer cancel()
	if err := server.Shutdown(waiting); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	log.Warn("some requests were cut off", "waited", stopWait)
	return server.Close()
}
