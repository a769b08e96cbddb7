package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"dopusk": main})
}

// TestScripts runs testdata/*.txtar. Beside testscript's own commands, a script has:
//
//	exits STATUS PROGRAM [ARG...]    run a program that must end with that status
//	capture NAME REGEXP              set a variable to the first group matched in stdout
//	mode PERMISSIONS PATH...         check permissions, given in octal
//	serve [FLAG...]                  start `dopusk serve` on a free port, wait for it, and set $URL
//	database NAME...                 start PostgreSQL, and set each variable to the URL of an empty database
//	schemas COUNT URL                check how many schemas named dopusk the database has
//	demo                             the same for `dopusk demo`; stdout is its welcome
//	signal TERM|INT|KILL             end that server; but for KILL, its status must be 0
//	http STATUS METHOD PATH [BODY]   call $URL with $TOKEN, and X-Forwarded-For $FORWARDED; stdout is the body of the answer
//	keypair NAME LIFE                write NAME.crt and NAME.key; clients trust the certificate in the file $TRUST
//	handshake 1.1|1.2|1.3            open TLS to $URL; stdout is the certificate's subject, or the error
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each command takes a second more under -race
			env.Values[serverKey{}] = new(scriptServer)
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]scriptCommand{
			"exits":     command(2, exits),
			"capture":   command(2, capture),
			"mode":      command(2, mode),
			"serve":     command(0, startServe),
			"database":  command(1, makeDatabases),
			"schemas":   command(2, countSchemas),
			"demo":      command(0, startDemo),
			"signal":    command(1, signalServer),
			"http":      command(3, callServer),
			"keypair":   command(2, writeKeyPair),
			"handshake": command(1, handshake),
		},
	})
}

type scriptCommand = func(ts *testscript.TestScript, negated bool, args []string)

func command(leastArgs int, run func(*testscript.TestScript, []string)) scriptCommand {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < leastArgs {
			ts.Fatalf("this command takes %d arguments or more, and no !", leastArgs)
		}
		run(ts, args)
	}
}

func exits(ts *testscript.TestScript, args []string) {
	status, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func capture(ts *testscript.TestScript, args []string) {
	found := regexp.MustCompile("(?m)" + args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if len(found) < 2 {
		ts.Fatalf("no group of %#q matches stdout", args[1])
	}
	ts.Setenv(args[0], found[1])
}

func mode(ts *testscript.TestScript, args []string) {
	for _, path := range args[1:] {
		info, err := os.Stat(ts.MkAbs(path))
		ts.Check(err)
		if got := fmt.Sprintf("%o", info.Mode().Perm()); got != args[0] {
			ts.Fatalf("%s has mode %s, want %s", path, got, args[0])
		}
	}
}
