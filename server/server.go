// Package server serves an archive over HTTP.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"runtime/debug"
	"time"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/api"
	"dopusk/server/internal/metrics"
	"dopusk/server/internal/request"
	"dopusk/server/internal/signin"
	"dopusk/server/internal/web"
)

// stopWait is how long requests in progress may take once the server is told to stop.
const stopWait = 10 * time.Second

// Options say how an archive is served.
type Options struct {
	TLS            *tls.Config     // from [LoadTLS]; without it, [Serve] speaks plain HTTP
	Log            *slog.Logger    // by default, slog's
	PublicURL      string          // where clients reach the service, with no slash at the end; it may have a path
	TrustedProxies []netip.Prefix  // the peers whose X-Forwarded-For is believed
	Stopping       <-chan struct{} // once it is closed, requests that wait for news end; [Serve] sets it
	MaxConnections int             // how many [Serve] keeps open; by default 4,096
	HandOver       bool            // other servers take over from this one, so [Serve] takes its time to stop, and drops no request
	SignIn         SignIn          // its Log and PublicURL are taken from above
}

// SignIn says which ways of signing in there are.
type SignIn = signin.Options

// Handler returns every route.
func Handler(a *archive.Archive, options Options) http.Handler {
	options.Log = cmp.Or(options.Log, slog.Default())
	options.SignIn.Log, options.SignIn.PublicURL = options.Log, options.PublicURL
	var service *archive.Service // handlers get nothing that is the owner's
	if a != nil {                // the routes that need no archive work without one
		service = a.Service
	}
	e := echo.New()
	m := metrics.New()
	if base := request.BaseIn(options.PublicURL); base != "" {
		e.Pre(base.Serve)
	}
	e.Use(observe(options, m), guard)
	api.Mount(e, service, api.Options{Log: options.Log, Metrics: m, PublicURL: options.PublicURL, Stopping: options.Stopping})
	web.Mount(e, service, options.SignIn)
	return e
}

// guard keeps answers out of shared caches, and turns a panic into an error.
func guard(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) (err error) {
		defer func() {
			if fault := recover(); fault == http.ErrAbortHandler { //nolint:errorlint // net/http compares it so too
				panic(fault) // it asks for the connection to be cut
			} else if fault != nil {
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
func Serve(ctx context.Context, listener net.Listener, a *archive.Archive, options Options) error {
	options.Log, options.Stopping = cmp.Or(options.Log, slog.Default()), ctx.Done()
	handler, open := Handler(a, options), newConnections(cmp.Or(options.MaxConnections, defaultMaxConnections), options.Log)
	server := &http.Server{
		Handler:           lastOnceDone(ctx, handler),
		TLSConfig:         options.TLS,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute,
		WriteTimeout:      time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ConnState:         open.track,
		ErrorLog:          slog.NewLogLogger(options.Log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() {
		if options.TLS != nil {
			failed <- server.ServeTLS(listener, "", "")
		} else {
			failed <- server.Serve(listener)
		}
	}()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	wait := stopWait
	if options.HandOver {
		wait = handOverWait
	}
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), wait)
	defer cancel()
	if options.HandOver {
		closeGently(listener, options.Log)
		<-failed //nolint:errcheck // it only says that the listener is closed
		open.awaitParting(waiting)
	}
	if err := server.Shutdown(waiting); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	options.Log.Warn("some requests were cut off", "waited", wait)
	return server.Close()
}
