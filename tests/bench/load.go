package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"dopusk/tests/bench/report"
)

const (
	connections   = 8 // for the highest rate
	pace          = 2 * time.Millisecond
	maxInFlight   = 64 // at that pace
	editsPerRound = 2
)

func (b *bench) httpShare(ctx context.Context) (_ []report.Row, err error) {
	empty := &site{name: "an empty `net/http` handler", program: b.path("empty"), state: b.path("empty"), token: b.site.token}
	if err := errors.Join(b.warmServers(ctx), build(ctx, ".", "./empty", empty.program)); err != nil {
		return nil, err
	}
	idle, err := empty.serve(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, idle.stop()) }()
	f, err := b.rates(ctx, append([]*server{idle}, b.servers...))
	if err != nil {
		return nil, err
	}
	row := report.Row{Name: "`/v1/decide` over HTTP, with token and audit", Unit: report.PerSecond, Ours: f[1], Other: f[0], Comparison: report.Share, Target: 0.8}
	return append([]report.Row{row}, noWorse(ditto, report.PerSecond, f[1:])...), nil
}

// limitedToken holds a token with an end, a scope and a rate that is never reached against a plain one, on one server.
func (b *bench) limitedToken(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServers(ctx); err != nil {
		return nil, err
	}
	token, err := b.site.run(ctx, "token", "create", "--app", app.App, "--expires", "1d", "--scope", "decide", "--rate", "1000000")
	if err != nil {
		return nil, err
	}
	plain, limited := *b.servers[0], *b.servers[0]
	plain.site, limited.site = &site{name: "a plain token", token: b.site.token}, &site{name: b.site.name, token: token}
	f, err := b.rates(ctx, []*server{&limited, &plain})
	if err != nil {
		return nil, err
	}
	return []report.Row{{Name: "`/v1/decide` with a scoped, rated token", Unit: report.PerSecond, Ours: f[0], Other: f[1], Comparison: report.Share, Target: 0.95}}, nil
}

// rates is [ratesOf] decisions.
func (b *bench) rates(ctx context.Context, servers []*server) ([]report.Figure, error) {
	return ratesOf(ctx, servers, max(connections, int(b.box/time.Millisecond)), func(n int) (func(*server, int) error, error) {
		bodies, err := b.deck.bodies(n)
		return func(s *server, i int) error { return errorOf(s.call(ctx, "/v1/decide", bodies[i])) }, err
	})
}

// ratesOf sends the same requests to each server, in short spells by turns. Deal makes the n requests of one spell.
func ratesOf(ctx context.Context, servers []*server, n int, deal func(n int) (send func(*server, int) error, err error)) ([]report.Figure, error) {
	const spells = 6 // of each in a round, so that each of two or three servers goes first as often
	figures := make([]report.Figure, len(servers))
	for range rounds {
		spent := make([]time.Duration, len(servers))
		for spell := range spells {
			send, err := deal(n)
			if err != nil {
				return nil, err
			}
			for turn := range servers {
				i := (spell + turn) % len(servers)
				s, start := servers[i], time.Now()
				if err := inWorkers(ctx, connections, n, func(i int) error { return send(s, i) }); err != nil {
					return nil, err
				}
				spent[i] += time.Since(start)
			}
		}
		for i, s := range servers {
			figures[i].Name = s.name
			figures[i].Add(float64(spells*n)/spent[i].Seconds(), spells*n)
		}
	}
	return figures, nil
}

func (b *bench) underChange(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServers(ctx); err != nil {
		return nil, err
	}
	atRest, changing := make([]report.Figure, len(b.servers)), make([]report.Figure, len(b.servers))
	for range rounds {
		edits, err := b.editor.draft(editsPerRound)
		if err != nil {
			return nil, err
		}
		for i, s := range b.servers {
			if err := b.restAndChange(ctx, s, edits, &atRest[i], &changing[i]); err != nil {
				return nil, err
			}
		}
	}
	atRest[0].Name = "p99 at rest"
	row := report.Row{
		Name: fmt.Sprintf("p99 of decisions over HTTP while a rule changes every %g s", b.period.Seconds()),
		Ours: changing[0], Other: atRest[0], Comparison: report.Cost, Target: 3,
	}
	return slices.Concat([]report.Row{row}, noWorse(ditto, report.Seconds, changing), noWorse("· at rest", report.Seconds, atRest)), nil
}

// restAndChange adds one round to the two figures.
func (b *bench) restAndChange(ctx context.Context, s *server, edits []edit, atRest, changing *report.Figure) error {
	everyone, err := b.deck.bodies(b.size.Users)
	if err != nil {
		return err
	}
	if err := inParallel(ctx, len(everyone), func(i int) error { return errorOf(s.decide(ctx, everyone[i])) }); err != nil {
		return err
	}
	times, err := b.steadyLoad(ctx, s, b.period)
	if err != nil {
		return err
	}
	atRest.Add(report.Percentile(times, 99), len(times))
	group, editing := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		times, err = b.steadyLoad(editing, s, editsPerRound*b.period)
		return err
	})
	group.Go(func() error { return b.keepEditing(editing, s, edits) })
	if err := group.Wait(); err != nil {
		return err
	}
	changing.Add(report.Percentile(times, 99), len(times))
	return nil
}

// keepEditing fails unless each edit comes into force.
func (b *bench) keepEditing(ctx context.Context, s *server, edits []edit) error {
	tick := time.NewTicker(b.period)
	defer tick.Stop()
	for i, e := range edits {
		if i > 0 {
			<-tick.C
		}
		if _, err := s.takeUp(ctx, e, b.period/50); err != nil { // seldom enough to add no load
			return err
		}
	}
	return nil
}

// steadyLoad sends decisions at a fixed pace whether or not the earlier ones have been answered,
// so that a stall counts against every request that meets it. It gives the time of each.
func (b *bench) steadyLoad(ctx context.Context, s *server, length time.Duration) ([]float64, error) {
	bodies, err := b.deck.bodies(int(length / pace))
	if err != nil {
		return nil, err
	}
	return s.paced(ctx, bodies)
}

func (s *server) paced(ctx context.Context, bodies [][]byte) ([]float64, error) {
	times, slots := make([]float64, len(bodies)), make(chan struct{}, maxInFlight)
	group, ctx := errgroup.WithContext(ctx)
	start := time.Now()
	for i, body := range bodies {
		if ctx.Err() == nil {
			time.Sleep(time.Until(start.Add(time.Duration(i) * pace)))
		}
		sent := time.Now()
		group.Go(func() error {
			slots <- struct{}{}
			_, err := s.call(ctx, "/v1/decide", body)
			times[i] = time.Since(sent).Seconds()
			<-slots
			return err
		})
	}
	return times, group.Wait()
}
