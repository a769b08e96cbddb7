package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"

	"dopusk/bundles"
	"dopusk/server/archive"
)

const jobVariable = "DOPUSK_BENCH_JOB"

// A job runs in a process of its own, so that the peak memory is the job's alone.
// It loads the rules, opens the state if it has one, and imports the cards if it has any.
type job struct{ Rules, State, Cards string }

type cost struct {
	Time    time.Duration
	PeakKiB int // 0 where the system does not tell
}

func (j job) runInChild(ctx context.Context) (c cost, err error) {
	self, err := os.Executable()
	if err != nil {
		return c, err
	}
	encoded, err := json.Marshal(j)
	if err != nil {
		return c, err
	}
	child := exec.CommandContext(ctx, self)
	child.Env, child.Stderr = append(os.Environ(), jobVariable+"="+string(encoded)), os.Stderr
	out, err := child.Output()
	if err == nil {
		err = json.Unmarshal(out, &c)
	}
	return c, err
}

// runIfChild does not return in a process that runInChild started.
func runIfChild() {
	encoded, isChild := os.LookupEnv(jobVariable)
	if !isChild {
		return
	}
	var j job
	start := time.Now()
	err := json.Unmarshal([]byte(encoded), &j)
	if err == nil {
		err = j.run(context.Background())
	}
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(cost{time.Since(start), peakKiB()})
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func (j job) run(ctx context.Context) error {
	if j.State == "" {
		_, err := bundles.Load(ctx, j.Rules)
		return err
	}
	return withArchive(ctx, j.Rules, j.State, func(a *archive.Archive) error {
		if j.Cards == "" {
			return nil
		}
		file, err := os.Open(j.Cards)
		if err != nil {
			return err
		}
		defer file.Close()
		report, err := a.Import(ctx, file, archive.ImportOptions{}, nil)
		if err == nil && (!report.Accepted || report.New != report.Rows) {
			return fmt.Errorf("%s: %d new cards and %d bad rows of %d", j.Cards, report.New, report.Bad, report.Rows)
		}
		return err
	})
}

// peakKiB does not use getrusage, by which a child starts with the peak of its parent.
func peakKiB() int {
	status, _ := os.ReadFile("/proc/self/status") // only Linux has it
	found := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if found == nil {
		return 0
	}
	peak, _ := strconv.Atoi(string(found[1]))
	return peak
}
