// Dopusk decides who may know of, view and copy each document in an archive of technical documentation.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

const exitFailed, exitUsage = 1, 2

type commands struct {
	site

	Demo   demoCommand   `cmd:"" help:"Serve an example enterprise from a temporary folder."`
	Init   initCommand   `cmd:"" help:"Write a small rules folder to start from."`
	Check  checkCommand  `cmd:"" help:"Validate the rules and run their tests."`
	Import importCommand `cmd:"" help:"Register or update cards from a table."`
	Serve  serveCommand  `cmd:"" help:"Run the service."`
	Token  tokenCommand  `cmd:"" help:"Create, list and revoke tokens."`
}

// A site is where one enterprise keeps its rules and its state.
type site struct {
	Rules string `default:"rules" placeholder:"DIR" help:"The rules folder (default: ./rules)."`
	State string `default:"state" placeholder:"DIR" help:"The state folder (default: ./state)."`
}

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	unsetEmptyVariables()
	var all commands
	parser := kong.Must(&all,
		kong.Name("dopusk"),
		kong.Description("Decides who may know of, view and copy each document in an archive of technical documentation."),
		kong.DefaultEnvars("DOPUSK"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
	)
	command, err := parser.Parse(args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "dopusk: %v\nRun `dopusk --help` for the commands, or `dopusk COMMAND --help` for one.\n", err)
		return exitUsage
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // so that a second signal kills
	command.BindTo(ctx, (*context.Context)(nil))
	if err := command.Run(all.site); err != nil {
		if ctx.Err() != nil {
			err = errors.New("interrupted")
		}
		fmt.Fprintln(os.Stderr, err) // with no prefix, so that editors can follow file:line:column
		return exitFailed
	}
	return 0
}

// unsetEmptyVariables is needed because kong would put an empty value in the place of a flag's default.
func unsetEmptyVariables() {
	for _, variable := range os.Environ() {
		if name, value, _ := strings.Cut(variable, "="); value == "" && strings.HasPrefix(name, "DOPUSK_") {
			_ = os.Unsetenv(name) // it cannot fail on a name that is set
		}
	}
}

func (s site) options() archive.Options {
	return archive.Options{Rules: s.Rules, State: s.State, Log: slog.New(slog.NewTextHandler(os.Stderr, nil))}
}

// do runs one operation on the site's state, through its server if it has one.
func do[Args, Result any](ctx context.Context, s site, op control.Op[Args, Result], args Args, in io.Reader) (result Result, err error) {
	client, err := control.Connect(ctx, s.options(), os.Stderr)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, client.Close()) }()
	var bar progressBar
	defer bar.finish()
	return op.Do(ctx, client, args, control.Streams{In: in, Out: os.Stdout, Progress: bar.show})
}
