// Bench measures dopusk beside its peers on a generated enterprise, and prints one Markdown table.
// It needs the build tag `bench`.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/pprof"
	"strings"
	"syscall"
	"time"

	"dopusk/tests/bench/report"
	"dopusk/tests/internal/workload"
)

type options struct {
	size   workload.Size
	only   []string      // the names of steps; nil for all
	times  int           // how many times more cards the large catalog has
	box    time.Duration // the time that one system gets in one round
	period time.Duration // between two edits of the rules
	chart  string
	commit string // of the released program; empty for none
}

func main() {
	var o options
	size := flag.String("size", "plant", "small, medium or plant")
	profile := flag.String("cpuprofile", "", "write a CPU profile of this process to the `file`, with the tags \"step\" and \"system\"")
	flag.Func("only", "run just these `steps`, parted by commas: "+strings.Join(stepNames(), ", "), func(names string) error {
		o.only = strings.Split(names, ",")
		return checkStepNames(o.only)
	})
	flag.IntVar(&o.times, "times", 10, "how many times more cards the step \"scale\" has, from 2")
	flag.DurationVar(&o.box, "box", 2*time.Second, "the time that one system gets in one round")
	flag.DurationVar(&o.period, "period", 5*time.Second, "the time between two edits in the step \"change\"")
	flag.StringVar(&o.chart, "chart", "", "write a chart to this SVG `file`")
	flag.StringVar(&o.commit, "released", "1d34ecf", "run the program of this `commit` beside ours; empty for none")
	flag.Parse()
	var known bool
	if o.size, known = workload.Sizes[*size]; !known || flag.NArg() > 0 || o.times < 2 || o.box <= 0 || o.period < 10*time.Millisecond {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := withProfile(*profile, func() error { return run(ctx, o, os.Stdout, os.Stderr) })
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options, out, messages io.Writer) (err error) {
	b, err := newBench(ctx, o, messages)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.close()) }()
	rows, err := b.measure(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%s users, %s rules, %s cards. %s, %s/%s, %d cores", report.Count(o.size.Users), report.Count(o.size.Rules),
		report.Count(o.size.Cards), runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if b.postgres != nil {
		fmt.Fprintf(out, ", PostgreSQL %s", strings.Fields(b.postgres.Version)[0])
	}
	if _, err = fmt.Fprintf(out, ".\n%s.\n%s.\n\n%s", b.expected, b.aboutReleased, report.Table(rows)); err != nil || o.chart == "" {
		return err
	}
	return os.WriteFile(o.chart, []byte(report.Chart(rows)), 0o644)
}

// withProfile writes a CPU profile of work to path, unless that is empty.
func withProfile(path string, work func() error) error {
	if path == "" {
		return work()
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err = pprof.StartCPUProfile(file); err == nil {
		err = work()
		pprof.StopCPUProfile()
	}
	return errors.Join(err, file.Close())
}
