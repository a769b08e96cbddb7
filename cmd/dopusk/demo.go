package main

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"text/template"

	"dopusk/data/example"
	"dopusk/server"
	"dopusk/server/archive"
)

type demoCommand struct {
	Listen string `placeholder:"HOST:PORT" help:"A loopback address (default: 127.0.0.1:8181, or a free port if that is taken)."`
}

func (c demoCommand) Run(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "dopusk-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	options := site{Rules: filepath.Join(dir, "rules"), State: filepath.Join(dir, "state")}.options()
	options.Log = slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	if err := os.CopyFS(options.Rules, example.Rules()); err != nil {
		return err
	}
	return serve(ctx, options, server.Options{}, func(a *archive.Archive) (net.Listener, error) {
		report, err := a.Import(ctx, bytes.NewReader(example.Cards()), archive.ImportOptions{}, nil)
		if err != nil {
			return nil, err
		}
		for _, f := range example.Files() {
			if _, _, err := a.PutFile(ctx, archive.Caller{User: "orlova"}, archive.Target{Designation: f.Designation}, f.Name, bytes.NewReader(f.Content)); err != nil {
				return nil, err
			}
		}
		listener, err := c.listen()
		if err != nil {
			return nil, err
		}
		return listener, welcome.Funcs(template.FuncMap{
			"token": func(app, user string) (string, error) {
				return a.CreateToken(ctx, archive.Caller{App: app, User: user})
			},
			"password": func(user string) (string, error) {
				password := generatePassword()
				return password, a.SetPassword(ctx, user, password)
			},
		}).Execute(os.Stdout, struct {
			archive.Options
			URL   string
			Cards int
		}{options, "http://" + listener.Addr().String(), report.New})
	})
}

func (c demoCommand) listen() (net.Listener, error) {
	if c.Listen == "" {
		if listener, err := net.Listen("tcp", "127.0.0.1:8181"); err == nil {
			return listener, nil
		}
		return net.Listen("tcp", "127.0.0.1:0")
	}
	address, err := net.ResolveTCPAddr("tcp", c.Listen)
	if err != nil {
		return nil, err
	}
	if !address.IP.IsLoopback() {
		return nil, fmt.Errorf("the demo serves on loopback only, and %s is not that", c.Listen)
	}
	return net.ListenTCP("tcp", address)
}

var welcome = template.Must(template.New("").Funcs(template.FuncMap{"token": fmt.Sprint, "password": fmt.Sprint}).Parse(
	`An invented enterprise with {{.Cards}} cards is at {{.URL}}

Open that address, and sign in as one of its people:

  login     who           password             token, for the API
  orlova    admin         {{password "orlova"}}  {{token "" "orlova"}}
  smirnova  archivist     {{password "smirnova"}}  {{token "" "smirnova"}}
  ivanov    engineer      {{password "ivanov"}}  {{token "" "ivanov"}}
  petrov    technologist  {{password "petrov"}}  {{token "" "petrov"}}

  rules  {{.Rules}}
  state  {{.State}}

An application asks on behalf of anyone. In another terminal, try:

  TOKEN={{token "demo" ""}}
  curl {{.URL}}/v1/decide -H "Authorization: Bearer $TOKEN" \
    --data '{"user": "petrov", "action": "view", "document": "АБВГ.436234.001 СБ"}'
  curl '{{.URL}}/v1/cards?user=petrov&limit=2' -H "Authorization: Bearer $TOKEN"

Ctrl-C stops the demo and removes its folders.
`))
