package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"strings"

	"dopusk/data/example"
	"dopusk/server/archive"
)

// fill puts the example enterprise into an empty state, and returns a table of how its people sign in.
func fill(ctx context.Context, o archive.Options) (signIns string, err error) {
	if err := commitRules(o.Rules); err != nil {
		return "", err
	}
	o.Log = slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	a, err := archive.Open(o)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, a.Close()) }()
	if _, err := a.Import(ctx, bytes.NewReader(example.Cards()), archive.ImportOptions{}, nil); err != nil {
		return "", err
	}
	for _, f := range example.Files() {
		if _, _, err := a.PutFile(ctx, archive.Caller{User: "orlova"}, archive.Target{Designation: f.Designation}, f.Name, bytes.NewReader(f.Content)); err != nil {
			return "", err
		}
	}
	const row = "  %-9s %-13s %-17s %s\n"
	signIns = fmt.Sprintf(row, "login", "who", "password", "token, for the API")
	for _, person := range [][2]string{{"orlova", "admin"}, {"smirnova", "archivist"}, {"ivanov", "engineer"}, {"petrov", "technologist"}} {
		login, password := person[0], strings.ToLower(rand.Text()[:16])
		token, err := a.CreateToken(ctx, archive.Caller{User: login})
		if err = errors.Join(err, a.SetPassword(ctx, login, password)); err != nil {
			return "", err
		}
		signIns += fmt.Sprintf(row, login, person[1], password, token)
	}
	return signIns, nil
}

func commitRules(dir string) error {
	if err := os.CopyFS(dir, example.Rules()); err != nil {
		return err
	}
	const author = "-c user.name=Example -c user.email=admin@example.com -c commit.gpgSign=false"
	for _, args := range []string{"init --initial-branch=main", "add .", author + " commit --message=Start"} {
		if out, err := exec.Command("git", append([]string{"-C", dir}, strings.Fields(args)...)...).CombinedOutput(); err != nil {
			return fmt.Errorf("git %s: %w\n%s", args, err, out)
		}
	}
	return nil
}
