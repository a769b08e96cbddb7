package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"

	"dopusk/server/archive"
)

type restoreCommand struct {
	File string `arg:"" help:"The backup, or - for stdin."`
}

func (c restoreCommand) Run(ctx context.Context, s site) error {
	file, err := openInput(c.File)
	if err != nil {
		return err
	}
	defer file.Close()
	in := &countedReader{Reader: file}
	if info, err := os.Stat(c.File); err == nil {
		in.total = info.Size()
	}
	inventory, err := archive.RestoreTo(ctx, s.options(), bufio.NewReaderSize(in, 1<<20), in.bar.show)
	if in.bar.finish(); err != nil {
		return err
	}
	target := s.State
	if s.Database != "" {
		target = "the database"
	}
	fmt.Fprintf(os.Stderr, "Restored %s to %s.\n", describe(inventory), target)
	return nil
}

type countedReader struct {
	io.Reader
	done, total int64
	bar         progressBar
}

func (r *countedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.done += int64(n)
	r.bar.show("restoring", r.done, r.total)
	return n, err
}
