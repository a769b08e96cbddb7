package main

import (
	"context"
	"errors"
	"net"
	"sync"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server"
	"dopusk/server/archive"
)

type serveCommand struct {
	Listen string `default:"127.0.0.1:8181" placeholder:"HOST:PORT" help:"The address to listen on (default: ${default})."`
}

func (c serveCommand) Run(ctx context.Context, s site) error {
	return serve(ctx, s.options(), func(*archive.Archive) (net.Listener, error) { return net.Listen("tcp", c.Listen) })
}

// serve calls listen only once the rules and cards are loaded, so whoever can connect gets answers.
func serve(ctx context.Context, options archive.Options, listen func(*archive.Archive) (net.Listener, error)) (err error) {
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
	options.Log.Info("listening", "url", "http://"+listener.Addr().String())
	return server.Serve(ctx, listener, a, options.Log)
}
