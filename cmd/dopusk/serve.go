package main

import (
	"cmp"
	"context"
	"errors"
	"net"
	"strings"
	"sync"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server"
	"dopusk/server/archive"
)

type serveCommand struct {
	Listen    string `default:"127.0.0.1:8181" placeholder:"HOST:PORT" help:"The address to listen on (default: ${default})."`
	PublicURL string `placeholder:"URL" help:"Where clients reach the service (default: the address that it listens on)."`
}

func (c serveCommand) Run(ctx context.Context, s site) error {
	return serve(ctx, s.options(), server.Options{PublicURL: strings.TrimRight(c.PublicURL, "/")}, func(*archive.Archive) (net.Listener, error) { return net.Listen("tcp", c.Listen) })
}

// serve calls listen only once the rules and cards are loaded, so whoever can connect gets answers.
func serve(ctx context.Context, options archive.Options, web server.Options, listen func(*archive.Archive) (net.Listener, error)) (err error) {
	options.Serving = true
	a, err := control.Take(options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, a.Close()) }()
	if err := a.Load(ctx); err != nil {
		return err
	}
	stop, err := control.Serve(ctx, options.State, a)
	if err != nil {
		return err
	}
	defer stop()
	watching, cancel := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() { a.Watch(watching) })
	defer watcher.Wait()
	defer cancel()
	listener, err := listen(a)
	if err != nil {
		return err
	}
	url := "http://" + listener.Addr().String()
	web.Log, web.PublicURL = options.Log, cmp.Or(web.PublicURL, url)
	options.Log.Info("listening", "url", url)
	return server.Serve(ctx, listener, a, web)
}
