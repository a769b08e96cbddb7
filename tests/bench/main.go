// Bench measures dopusk on a generated enterprise, and prints the figures as a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"

	"dopusk/tests/internal/workload"
)

func main() {
	runIfChild()
	name := flag.String("size", "plant", "small, medium or plant")
	profile := flag.String("cpuprofile", "", "write a CPU profile to this `file`; the tag \"row\" names each measurement")
	flag.Parse()
	size, known := workload.Sizes[*name]
	if !known || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := withProfile(*profile, func() error { return run(ctx, size, os.Stdout, os.Stderr) })
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, size workload.Size, out, messages io.Writer) error {
	dir, err := os.MkdirTemp("", "dopusk-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	fmt.Fprintln(messages, "generating the enterprise and the reference's answers")
	f, err := newFixture(dir, size)
	if err != nil {
		return err
	}
	b := &bench{fixture: f}
	for _, step := range steps {
		fmt.Fprintln(messages, step.name)
		debug.FreeOSMemory() // or a step would pay for the garbage of the one before
		if err := step.run(b, ctx); err != nil {
			return fmt.Errorf("%s: %w", step.name, err)
		}
	}
	_, err = fmt.Fprintf(out, "%d users, %d rules, %d cards; %s, %s/%s, %d cores.\n%s.\n\n%s",
		size.Users, size.Rules, size.Cards, runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), f.expected, b.table)
	return err
}
