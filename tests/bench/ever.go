package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"dopusk/tests/bench/report"
	"dopusk/tests/internal/reference"
)

// proofs runs `diff --ever` beside a warm server, whose memory is the measure of its own.
func (b *bench) proofs(ctx context.Context) (rows []report.Row, err error) {
	if err := b.warmServers(ctx); err != nil {
		return nil, err
	}
	served, err := b.servers[0].memory()
	if err != nil {
		return nil, err
	}
	forAll := b.editor.enterprise
	forAll.Rules = append(slices.Clone(forAll.Rules), reference.Rule{ID: "for-everyone", What: reference.What{Class: []string{"design"}}, Allow: "view"})
	var peak float64
	for _, c := range []struct {
		name, want string
		share      float64
		draft      func() error
	}{
		{"one rule", "On any card", 0.2, b.editor.propose},
		{"an edit that touches everyone", "people can gain", 2, func() error { return forAll.WriteRules(b.editor.drafts) }},
	} {
		f, err := b.race(ctx, func(int) ([]entrant, error) {
			return []entrant{simple(b.site.name, 1, func(int) error {
				summary, memory, err := b.site.prove(ctx, b.editor.drafts)
				if peak = max(peak, memory); err == nil && (!strings.Contains(summary, c.want) || strings.Contains(summary, "not proven")) {
					return fmt.Errorf("of %s, the proof says: %s", c.name, summary)
				}
				return err
			})}, c.draft()
		})
		if err != nil {
			return nil, err
		}
		rows = append(rows, report.Row{
			Name: "`diff --ever` of " + c.name, Ours: f[0], Other: once("our import alone", b.site.imported.alone.Seconds()), Comparison: report.Cost, Target: c.share,
		})
	}
	return append(rows, report.Row{
		Name: "`diff --ever`: the most memory", Unit: report.Bytes, Ours: once(b.site.name, peak), Other: once("a warm server", served), Comparison: report.Cost, Target: 2,
	}), nil
}

// prove gives the report's first line, and the most memory that was seen, taken as a server's is.
func (s *site) prove(ctx context.Context, draft string) (summary string, peak float64, err error) {
	var out strings.Builder
	command := s.command(ctx, "diff", "--ever", s.rules+"/", draft+"/")
	command.Stdout, command.Stderr = &out, os.Stderr
	if err := command.Start(); err != nil {
		return "", 0, err
	}
	done := make(chan error, 1)
	go func() { done <- command.Wait() }()
	for {
		select {
		case err := <-done:
			if summary, _, _ = strings.Cut(out.String(), "\n"); peak == 0 {
				err = errors.Join(err, errors.New("the system does not tell the command's memory"))
			}
			return summary, peak, err
		case <-time.After(10 * time.Millisecond):
			if memory, err := memoryOf(command.Process); err == nil { // or else it has just ended
				peak = max(peak, memory)
			}
		}
	}
}
