// Dopusk decides who may know of, view and copy each document in an archive of technical documentation.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
)

const exitFailed, exitUsage = 1, 2

type commands struct {
	site

	Demo     demoCommand     `cmd:"" help:"Serve an example enterprise from a temporary folder."`
	Init     initCommand     `cmd:"" help:"Write a small rules folder to start from."`
	Check    checkCommand    `cmd:"" help:"Validate the rules and run their tests."`
	Schema   schemaCommand   `cmd:"" help:"Print the JSON Schema of the rules' YAML."`
	Diff     diffCommand     `cmd:"" help:"Show who gains and who loses which cards between two sets of rules."`
	Explain  explainCommand  `cmd:"" help:"Say why a user may or may not do something with a document."`
	Who      whoCommand      `cmd:"" help:"List everyone who may do something with a document."`
	Report   reportCommand   `cmd:"" help:"Show what one user can reach, and by which rules."`
	Import   importCommand   `cmd:"" help:"Register or update cards from a table."`
	Staff    staffCommand    `cmd:"" help:"Bring the users in line with a personnel table or a directory."`
	Products productsCommand `cmd:"" help:"Bring the products in line with a bill of materials."`
	Export   exportCommand   `cmd:"" help:"Write the catalog to stdout as a table."`
	Attach   attachCommand   `cmd:"" help:"File a folder tree's documents under their cards."`
	Classify classifyCommand `cmd:"" help:"Show how designations are read."`
	Bundle   bundleCommand   `cmd:"" help:"Build a bundle for stock OPA agents."`
	Backup   backupCommand   `cmd:"" help:"Write the whole state to one file."`
	Restore  restoreCommand  `cmd:"" help:"Fill an empty state folder from a backup."`
	Verify   verifyCommand   `cmd:"" help:"Check every card and every file against its checksum."`
	Audit    auditCommand    `cmd:"" help:"Show and verify the audit log."`
	Serve    serveCommand    `cmd:"" help:"Run the service."`
	Token    tokenCommand    `cmd:"" help:"Create, list and revoke tokens."`
	Passwd   passwdCommand   `cmd:"" help:"Set a user's password."`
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

// isGiven reports whether a flag was set, on the command line or in the environment.
func isGiven(line *kong.Context, name string) bool {
	for _, step := range line.Path {
		if step.Flag != nil && step.Flag.Name == name {
			return true
		}
	}
	return os.Getenv("DOPUSK_"+strings.ToUpper(name)) != ""
}
