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

	"dopusk/data/store"
	"dopusk/internal/credentials"
)

const exitFailed, exitUsage = 1, 2

type commands struct {
	site
	VersionFlag kong.VersionFlag `name:"version" env:"-" help:"Print the version."`

	Demo  demoCommand  `cmd:"" group:"Start:" help:"Serve an example enterprise from a temporary folder."`
	Init  initCommand  `cmd:"" group:"Start:" help:"Write a small rules folder to start from."`
	Serve serveCommand `cmd:"" group:"Start:" help:"Run the service: the portal and the HTTP API."`

	Check    checkCommand    `cmd:"" group:"Rules:" help:"Validate the rules and run their tests."`
	Diff     diffCommand     `cmd:"" group:"Rules:" help:"Show who gains and who loses which cards between two sets of rules."`
	Staff    staffCommand    `cmd:"" group:"Rules:" help:"Bring the users in line with a personnel table or a directory."`
	Products productsCommand `cmd:"" group:"Rules:" help:"Bring the products in line with a bill of materials."`
	Schema   schemaCommand   `cmd:"" group:"Rules:" help:"Print the JSON Schema of the rules' YAML."`
	Bundle   bundleCommand   `cmd:"" group:"Rules:" help:"Build a bundle for stock OPA agents."`

	Import   importCommand   `cmd:"" group:"Cards:" help:"Register or update cards from a table."`
	Attach   attachCommand   `cmd:"" group:"Cards:" help:"File a folder tree's documents under their cards."`
	Export   exportCommand   `cmd:"" group:"Cards:" help:"Write the catalog to stdout as a table."`
	Classify classifyCommand `cmd:"" group:"Cards:" help:"Show how designations are read."`

	Explain explainCommand `cmd:"" group:"Access:" help:"Say why a user may or may not do something with a document."`
	Who     whoCommand     `cmd:"" group:"Access:" help:"List everyone who may do something with a document."`
	Report  reportCommand  `cmd:"" group:"Access:" help:"Show what one user can reach, and by which rules."`
	Usage   usageCommand   `cmd:"" group:"Access:" help:"Show how many people each grant covers, how many used it, and when last."`
	Suspend suspendCommand `cmd:"" group:"Access:" help:"Cut a user off at once, whatever the rules say."`
	Resume  resumeCommand  `cmd:"" group:"Access:" help:"Lift a user's suspension."`
	Token   tokenCommand   `cmd:"" group:"Access:" help:"Create, list and revoke tokens."`
	Passwd  passwdCommand  `cmd:"" group:"Access:" help:"Set a user's password."`

	Backup     backupCommand     `cmd:"" group:"Upkeep:" help:"Write the whole state to one file."`
	Restore    restoreCommand    `cmd:"" group:"Upkeep:" help:"Fill an empty state folder or database from a backup."`
	Verify     verifyCommand     `cmd:"" group:"Upkeep:" help:"Check every card and every file against its checksum."`
	Audit      auditCommand      `cmd:"" group:"Upkeep:" help:"Show and verify the audit log."`
	Completion completionCommand `cmd:"" group:"Upkeep:" help:"Print the script that makes Tab complete commands and flags."`
	Version    versionCommand    `cmd:"" group:"Upkeep:" help:"Print the version."`
}

func main() { os.Exit(run(os.Args[1:])) }

func newParser(all *commands) *kong.Kong {
	return kong.Must(all,
		kong.Name("dopusk"),
		kong.Description("Decides who may know of, view and copy each document in an archive of technical documentation."),
		kong.DefaultEnvars("DOPUSK"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Vars{"version": version()},
	)
}

func run(args []string) int {
	unsetEmptyVariables()
	var all commands
	parser := newParser(&all)
	if len(args) == 2 && args[0] == "__complete" { // before the parse, which a stray variable could fail
		printSuggestions(parser.Model.Node, args[1])
		return 0
	}
	command, err := parser.Parse(args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "dopusk: %v\nRun `dopusk --help` for the commands, or `dopusk COMMAND --help` for one.\n", withoutPasswords(err, args))
		return exitUsage
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // so that a second signal kills
	command.BindTo(ctx, (*context.Context)(nil))
	if err := command.Run(all.asGiven(command)); err != nil {
		if ctx.Err() != nil {
			err = errors.New("interrupted")
		}
		fmt.Fprintln(os.Stderr, withoutPasswords(err, args)) // with no prefix, so that editors can follow file:line:column
		if store.IsDiskFull(err) {
			fmt.Fprintln(os.Stderr, "The disk is full. What was stored before is safe: free some room, and run the command again.")
		}
		return exitFailed
	}
	return 0
}

// withoutPasswords leaves out the password of any URL that the command was given.
func withoutPasswords(err error, args []string) string {
	return credentials.Hide(err.Error(), append([]string{os.Getenv("DOPUSK_RULES"), os.Getenv("DOPUSK_SMTP"), os.Getenv("DOPUSK_DATABASE")}, args...)...)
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
