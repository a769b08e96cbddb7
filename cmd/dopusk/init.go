package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"dopusk/data/example"
)

type initCommand struct {
	Dir string `arg:"" optional:"" help:"The folder to write (default: --rules)."`
}

func (c initCommand) Run(s site) error {
	dir := cmp.Or(c.Dir, s.Rules)
	err := fs.WalkDir(example.Starter(), ".", func(name string, entry fs.DirEntry, err error) error {
		if _, missing := os.Lstat(filepath.Join(dir, name)); err == nil && missing == nil && !entry.IsDir() {
			return fmt.Errorf("%s is there already, so nothing was written", filepath.Join(dir, name))
		}
		return err
	})
	if err != nil {
		return err
	}
	if err := os.CopyFS(dir, example.Starter()); err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "Wrote the rules folder %s. Make it your own, then run `dopusk check --rules %[1]s`.\n", dir)
	return nil
}
