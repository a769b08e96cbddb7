package main

import (
	"context"
	"fmt"
	"runtime/pprof"
	"slices"

	"dopusk/tests/bench/report"
)

// A stage is what a step needs the state for. Only one process can have it, and warming one is slow.
type stage uint8

const (
	onNewArchive stage = iota
	onWarmArchive
	onWarmServer
	onNewServer
	onChangedState // these steps add cards, so they come last
)

// steps are in the order of the table, and run in the order of their stages.
var steps = []struct {
	name  string
	stage stage
	run   func(*bench, context.Context) ([]report.Row, error)
}{
	{"first-decision", onNewArchive, (*bench).firstDecisions},
	{"later-decision", onWarmArchive, (*bench).laterDecisions},
	{"first-page", onNewArchive, (*bench).firstPages},
	{"later-page", onWarmArchive, (*bench).laterPages},
	{"search", onWarmArchive, (*bench).searches},
	{"text", onNewServer, (*bench).fullText},
	{"requests", onNewServer, (*bench).requests},
	{"import", onNewArchive, (*bench).imports},
	{"xlsx", onNewServer, (*bench).workbooks},
	{"one-row", onChangedState, (*bench).oneRowImports},
	{"waits", onNewServer, (*bench).waits},
	{"writes", onChangedState, (*bench).singleWrites},
	{"memory", onWarmServer, (*bench).memory}, // before any other load has touched the server
	{"http", onWarmServer, (*bench).httpShare},
	{"token", onWarmServer, (*bench).limitedToken},
	{"change", onWarmServer, (*bench).underChange},
	{"start", onNewServer, (*bench).starts},
	{"edit", onWarmServer, (*bench).editsToLive},
	{"diff", onWarmServer, (*bench).diffs},
	{"replay", onChangedState, (*bench).replays},
	{"ever", onWarmServer, (*bench).proofs},
	{"invariants", onNewServer, (*bench).invariants},
	{"everyone", onWarmServer, (*bench).diffsOfEveryone},
	{"scale", onNewServer, (*bench).scale},
	{"shared", onNewServer, (*bench).sharedState},
	{"scans", onChangedState, (*bench).scans},
	{"who", onWarmArchive, (*bench).inquiries},
}

func stepNames() (names []string) {
	for _, step := range steps {
		names = append(names, step.name)
	}
	return names
}

func checkStepNames(names []string) error {
	for _, name := range names {
		if !slices.Contains(stepNames(), name) {
			return fmt.Errorf("there is no step %q", name)
		}
	}
	return nil
}

// measure gives no row at all if any system answers wrongly.
func (b *bench) measure(ctx context.Context) ([]report.Row, error) {
	b.tell("checking dopusk against the reference")
	if err := b.checkOurs(ctx); err != nil {
		return nil, err
	}
	rows := make([][]report.Row, len(steps))
	for stage := range onChangedState + 1 {
		for i, step := range steps {
			if step.stage != stage || b.only != nil && !slices.Contains(b.only, step.name) {
				continue
			}
			b.tell(step.name)
			if stage >= onNewServer {
				if err := b.release(); err != nil {
					return nil, err
				}
			}
			var err error
			pprof.Do(ctx, pprof.Labels("step", step.name), func(ctx context.Context) { rows[i], err = step.run(b, ctx) })
			if err != nil {
				return nil, fmt.Errorf("%s: %w", step.name, err)
			}
		}
	}
	b.tell("done")
	return slices.Concat(rows...), nil
}
