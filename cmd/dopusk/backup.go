package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/cmd/dopusk/internal/wholefile"
	"dopusk/server/archive"
)

type backupCommand struct {
	File string `arg:"" help:"The file to write, or - for stdout. An earlier backup there is replaced once the new one is whole."`
}

var backupOp = control.Define("backup", func(ctx context.Context, a *archive.Archive, _ struct{}, s control.Streams) (archive.Inventory, error) {
	out := bufio.NewWriterSize(s.Out, 64<<10)
	inventory, err := a.Backup(ctx, out, s.Progress)
	return inventory, errors.Join(err, out.Flush())
})

func (c backupCommand) Run(ctx context.Context, s site) error {
	if err := errors.Join(s.checkState(), c.checkTarget()); err != nil {
		return err
	}
	write := func(out io.Writer) error {
		inventory, err := doStreams(ctx, s, backupOp, struct{}{}, control.Streams{Out: out})
		if err == nil {
			fmt.Fprintf(os.Stderr, "Backed up %s.\n", describe(inventory))
		}
		return err
	}
	if c.File == "-" {
		return write(os.Stdout)
	}
	return wholefile.Write(c.File, write)
}

func (c backupCommand) checkTarget() error {
	if c.File == "-" && term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("stdout is a terminal: name a file, or pipe the backup on")
	}
	info, err := os.Stat(c.File)
	if c.File == "-" || err != nil || info.Mode().IsRegular() && info.Size() == 0 {
		return nil // whatever is wrong with the path shows when it is written
	}
	if info.Mode().IsRegular() {
		old, err := os.Open(c.File)
		if err != nil {
			return err
		}
		defer old.Close()
		if archive.IsBackup(old) {
			return nil
		}
	}
	return fmt.Errorf("%s is there already, and is not a backup: name another file", c.File)
}

func describe(i archive.Inventory) string {
	return fmt.Sprintf("%s and %s (%.1f MB)", count(i.Cards, "card"), count(i.Files, "file"), float64(i.Bytes)/1e6)
}
