package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"dopusk/data/example"
)

type initCommand struct {
	Dir string `arg:"" optional:"" help:"The folder to write (default: --rules)."`
}

func (c initCommand) Run(s site) error {
	dir := cmp.Or(c.Dir, s.Rules)
	if strings.Contains(dir, "://") { // it would become folders, with its password in their names
		return errors.New("`dopusk init` writes a local folder, and was given a URL")
	}
	leftOut, err := example.WriteStarter(dir)
	if err != nil {
		return err
	}
	for _, why := range leftOut {
		fmt.Fprintln(os.Stderr, why)
	}
	fmt.Fprintf(os.Stderr, "Wrote the rules folder %s. Make it your own, then run `dopusk check --rules %[1]s`.\n", dir)
	return nil
}
