package main

import (
	"cmp"
	"fmt"
	"os"

	"dopusk/data/example"
)

type initCommand struct {
	Dir string `arg:"" optional:"" help:"The folder to write (default: --rules)."`
}

func (c initCommand) Run(s site) error {
	dir := cmp.Or(c.Dir, s.Rules)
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
