package main

import (
	"cmp"
	"context"
	"errors"
	"net"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"dopusk/bundles"
	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server"
	"dopusk/server/archive"
)

type serveCommand struct {
	webFlags
	logFlags
	signInFlags
	mailFlags
	SigningKey string `placeholder:"PEM" help:"Sign bundles with the RSA or ECDSA private key in this file."`
	UserRate   uint32 `default:"2000" placeholder:"N" help:"Requests a second for each user, with a burst of ten seconds' worth; 0 is no limit (default: ${default})."`
	Propose    bool   `help:"Put each save from the portal on a new git branch for review, and not in force."`
}

func (c serveCommand) Run(ctx context.Context, s site) error {
	if s.Database != "" && s.Ref == "" {
		return errors.New("--database needs --ref: servers that share a state must take their rules from one git branch")
	}
	log, flush := c.logger()
	defer flush()
	if s.lacksRules {
		return errors.New("name the rules' repository with --rules")
	}
	options := s.starting().options()
	options.Log, options.Propose, options.UserRate = log, c.Propose, int(c.UserRate)
	address, err := c.address()
	if err != nil {
		return err
	}
	web, err := c.options(options.Log)
	if err != nil {
		return err
	}
	if options.SigningKey, err = bundles.ReadSigningKey(c.SigningKey); err != nil {
		return err
	}
	web.HandOver = s.Database != ""
	if web.SignIn, err = c.signIn(); err != nil {
		return err
	}
	if options.Mail, err = c.mailServer(); err != nil {
		return err
	}
	options.SessionIdle, options.SessionMax = time.Duration(c.SessionIdle), time.Duration(c.SessionMax)
	return serve(ctx, options, web, func(*archive.Archive) (net.Listener, error) {
		var config net.ListenConfig
		if web.HandOver {
			config.SetMultipathTCP(false) // such a socket takes no filter, which a hand-over needs
		}
		return config.Listen(ctx, "tcp", address.String())
	})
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
	if os.Getenv("GOGC") == "" { // most of the heap is indexes that the collector need not read, so it can run more often
		debug.SetGCPercent(50)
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
	if web.TLS != nil {
		url = "https://" + listener.Addr().String()
	}
	web.Log, web.PublicURL = options.Log, cmp.Or(web.PublicURL, url)
	watcher.Go(func() { a.SendMail(watching, web.PublicURL) })
	options.Log.Info("listening", "url", url, "public_url", web.PublicURL)
	if err := tellSystemd(); err != nil {
		options.Log.Warn("systemd cannot be told that the service is ready", "error", err)
	}
	return server.Serve(ctx, listener, a, web)
}
