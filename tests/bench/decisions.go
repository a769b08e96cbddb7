package main

import (
	"context"
	"errors"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/bench/peers"
	"dopusk/tests/bench/report"
)

// In a round. A later decision takes so little longer than reading the clock that it is timed in batches.
const firstQuestions, laterBatches, batchSize = 200, 300, 100

func question(q peers.Question) archive.Question {
	return archive.Question{Subject: archive.Subject{User: q.User}, Action: access.Action(q.Action), Document: access.Document{Designation: q.Card.Designation}}
}

func (b *bench) unlogged(ctx context.Context) peers.Decider {
	return peers.Decider{Name: "dopusk", Decide: func(q peers.Question) (bool, error) {
		return b.archive.DecideUnlogged(ctx, app, question(q))
	}}
}

func (b *bench) logged(ctx context.Context) peers.Decider {
	return peers.Decider{Name: "dopusk with audit", Decide: func(q peers.Question) (bool, error) {
		allow, _, err := b.archive.Decide(ctx, app, question(q))
		return allow, err
	}}
}

// The places in bench.engines.
const (
	casbin = iota
	cedar
	opa
	slicedCedar
	engines
)

func (b *bench) startEngines(ctx context.Context) error {
	if b.engines == nil {
		var failed [engines]error
		all := make([]peers.Decider, engines)
		all[casbin], failed[casbin] = peers.Casbin(b.rules)
		all[cedar], all[slicedCedar], failed[cedar] = peers.Cedar(b.rules)
		all[opa], failed[opa] = peers.OPA(ctx, b.path("rules"))
		if err := errors.Join(failed[:]...); err != nil {
			return err
		}
		b.engines = all
	}
	return b.expected.check(b.engines...)
}

// deciding deals each sample's questions just before it, as a request comes fresh from the network.
func (b *bench) deciding(d peers.Decider, samples, batch int) entrant {
	return entrant{name: d.Name, samples: samples, batch: batch, prepare: func(int) (func() error, error) {
		questions, err := b.deck.questions(batch)
		return func() error {
			for _, q := range questions {
				if _, err := d.Decide(q); err != nil {
					return err
				}
			}
			return nil
		}, err
	}}
}

// repeating shows how much of a decision is computing. No answer is cached, but the processor has all that it reads.
func (b *bench) repeating(d peers.Decider) entrant {
	return entrant{name: d.Name, samples: laterBatches, batch: batchSize, prepare: func(int) (func() error, error) {
		questions, err := b.deck.questions(1)
		return func() (err error) {
			for i := 0; i < batchSize && err == nil; i++ {
				_, err = d.Decide(questions[0])
			}
			return err
		}, err
	}}
}

func (b *bench) firstDecisions(ctx context.Context) ([]report.Row, error) {
	if err := b.startEngines(ctx); err != nil {
		return nil, err
	}
	n := min(firstQuestions, b.size.Users)
	ours := func() entrant { return b.deciding(b.unlogged(ctx), n, 1) }
	f, err := b.race(ctx, func(int) ([]entrant, error) {
		return []entrant{ours(), b.deciding(b.engines[casbin], n, 1)}, b.changeRule(ctx)
	})
	if err != nil {
		return nil, err
	}
	return b.unprepared(ctx, againstFastest("A user's first decision after a rule change", f[0], 4, f[1]), ours)
}

func (b *bench) laterDecisions(ctx context.Context) ([]report.Row, error) {
	if err := errors.Join(b.startEngines(ctx), b.warmArchive(ctx)); err != nil {
		return nil, err
	}
	f, err := b.race(ctx, func(int) (entrants []entrant, _ error) {
		for _, engine := range b.engines {
			entrants = append(entrants, b.deciding(engine, laterBatches, 1))
		}
		ours := b.unlogged(ctx)
		return append(entrants, b.deciding(ours, laterBatches, batchSize), b.deciding(b.logged(ctx), laterBatches, batchSize), b.repeating(ours)), nil
	})
	if err != nil {
		return nil, err
	}
	unlogged, logged := f[engines], f[engines+1]
	whole := againstFastest(ditto, unlogged, 0, f[casbin], f[cedar], f[opa])
	return append(append(againstFastest("A later decision, without the audit write", unlogged, 50, f[slicedCedar]), whole...),
		report.Row{Name: "· with the audit write", Ours: logged, Other: f[slicedCedar]},
		report.Row{Name: "· one question repeated, with no wait for memory", Ours: f[engines+2]},
	), nil
}

func (b *bench) inquiries(ctx context.Context) ([]report.Row, error) {
	const samples = 50
	if err := b.warmArchive(ctx); err != nil {
		return nil, err
	}
	examiner, err := b.archive.OwnersExaminer(ctx)
	if err != nil {
		return nil, err
	}
	f, err := b.race(ctx, func(int) ([]entrant, error) {
		questions, err := b.deck.questions(samples)
		inquiry := func(i int) archive.Inquiry {
			return archive.Inquiry{Action: access.View, Document: questions[i].Card.Designation}
		}
		return []entrant{
			simple("who", samples, func(i int) error { return errorOf(examiner.Who(ctx, inquiry(i))) }),
			simple("explain", samples, func(i int) error { return errorOf(examiner.Explain(ctx, questions[i].User, inquiry(i))) }),
		}, err
	})
	if err != nil {
		return nil, err
	}
	first, err := b.firstWho(ctx)
	return []report.Row{first, {Name: "Who may view a card, the users' scopes known", Ours: f[0]}, {Name: "Explaining a decision", Ours: f[1]}}, err
}

func errorOf[T any](_ T, err error) error { return err }
