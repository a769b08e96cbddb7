package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

type passwdCommand struct {
	User     string `arg:"" help:"The login."`
	Generate bool   `help:"Make a password up, and print it."`
}

type passwdArgs struct {
	User     string
	Password []byte // as a string, JSON would mend bytes that are not UTF-8
}

var passwdOp = control.Define("passwd", func(ctx context.Context, a *archive.Archive, args passwdArgs, _ control.Streams) (struct{}, error) {
	return struct{}{}, a.SetPassword(ctx, args.User, string(args.Password))
})

func (c passwdCommand) Run(ctx context.Context, s site) error {
	password, err := c.password(ctx)
	if err != nil {
		return err
	}
	if _, err := do(ctx, s.starting(), passwdOp, passwdArgs{c.User, []byte(password)}, nil); err != nil {
		return err
	}
	if c.Generate {
		_, err = fmt.Println(password)
	} else {
		fmt.Fprintf(os.Stderr, "The password of %s is set.\n", c.User)
	}
	return err
}

func (c passwdCommand) password(ctx context.Context) (string, error) {
	stdin := int(os.Stdin.Fd())
	switch {
	case c.Generate:
		return generatePassword(), nil
	case !term.IsTerminal(stdin):
		return untilInterrupted(ctx, firstLine)
	}
	state, err := term.GetState(stdin)
	if err != nil {
		return "", err
	}
	defer term.Restore(stdin, state) // or Ctrl-C would leave the echo off
	return untilInterrupted(ctx, func() (string, error) { return askTwice(stdin) })
}

// generatePassword gives 80 bits, in groups that are easy to read out.
func generatePassword() string {
	text := strings.ToLower(rand.Text())
	return strings.Join([]string{text[:4], text[4:8], text[8:12], text[12:16]}, "-")
}

func firstLine() (string, error) {
	line, err := bufio.NewReader(io.LimitReader(os.Stdin, 2*utf8.UTFMax*archive.MaxPassword)).ReadString('\n')
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.TrimRight(strings.TrimPrefix(line, "\ufeff"), "\r\n"), err
}

func askTwice(terminal int) (string, error) {
	var typed []string
	for _, prompt := range []string{"New password: ", "Once more: "} {
		fmt.Fprint(os.Stderr, prompt)
		password, err := term.ReadPassword(terminal)
		fmt.Fprintln(os.Stderr)
		if err != nil {
			return "", err
		}
		typed = append(typed, string(password))
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ, and nothing was changed")
	}
	return typed[0], nil
}

// untilInterrupted is needed because a signal does not end a read of stdin.
func untilInterrupted(ctx context.Context, read func() (string, error)) (string, error) {
	var text string
	done := make(chan error, 1)
	go func() {
		var err error
		text, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return text, err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
