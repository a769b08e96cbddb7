package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"dopusk/tests/bench/report"
	"dopusk/tests/internal/reference"
)

var peopleWhoGain = regexp.MustCompile(`(\d+) people gain`)

// diffsOfEveryone grants a whole class to everyone, so that each user gains a large set of cards of their own.
func (b *bench) diffsOfEveryone(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServers(ctx); err != nil {
		return nil, err
	}
	draft, dir := b.editor.enterprise, b.path("everyone")
	draft.Rules = append(slices.Clone(draft.Rules), reference.Rule{ID: "for-everyone", What: reference.What{Class: []string{"design"}}, Allow: "copy"})
	usual, err := b.servers[0].memory()
	if err := errors.Join(err, draft.WriteRules(dir)); err != nil {
		return nil, err
	}
	var most float64
	compare := func(int) error {
		done := make(chan error, 1)
		go func() { done <- b.checkMostGain(b.site.run(ctx, "diff", b.site.rules+"/", dir+"/")) }()
		for {
			select {
			case err := <-done:
				return err
			case <-time.After(pollTime):
				now, err := b.servers[0].memory()
				if most = max(most, now); err != nil {
					return errors.Join(err, <-done)
				}
			}
		}
	}
	f, err := b.race(ctx, func(int) ([]entrant, error) { return []entrant{simple(b.site.name, 1, compare)}, nil })
	if err != nil {
		return nil, err
	}
	return []report.Row{
		{Name: "`dopusk diff` of an edit that touches everyone", Ours: f[0], Other: once("our import alone", b.site.imported.alone.Seconds()), Comparison: report.Cost, Target: 2},
		{Name: "· the server's most memory meanwhile", Unit: report.Bytes, Ours: once("", most), Other: once("before the diff", usual), Comparison: report.Cost, Target: 2},
	}, nil
}

// checkMostGain allows for those who are disabled, denied or not cleared, and those who had it all.
func (b *bench) checkMostGain(text string, err error) error {
	if err != nil {
		return err
	}
	if found := peopleWhoGain.FindStringSubmatch(text); found != nil {
		if people, _ := strconv.Atoi(found[1]); people > b.size.Users/2 {
			return nil
		}
	}
	return fmt.Errorf("a grant to everyone should reach most users, and the diff says: %.200s", text)
}
