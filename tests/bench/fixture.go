package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/workload"
)

const seed, maxQuestions = 1, 100_000

var app = archive.Caller{App: "bench"}

// A fixture is the workload on disk, and what to ask about it. It does not keep the enterprise,
// whose million cards would change how often the collector runs, and for how long.
type fixture struct {
	dir       string
	rows      []int              // of each card table; the last holds every card
	users     []string           // all of them, shuffled
	questions []archive.Question // each of another card; they go round the users, and a user keeps to one action
	expected  expected
}

func newFixture(dir string, size workload.Size) (*fixture, error) {
	e := workload.Enterprise(size, seed)
	f := &fixture{dir: dir, rows: []int{size.Cards / 10, size.Cards / 2, size.Cards}}
	if err := e.WriteRules(f.rules()); err != nil {
		return nil, err
	}
	for _, rows := range f.rows {
		part := *e
		part.Cards = e.Cards[:rows]
		if err := part.WriteCards(f.cards(rows)); err != nil {
			return nil, err
		}
	}
	f.draw(e)
	f.expected = expect(e, f.questions)
	return f, nil
}

func (f *fixture) draw(e *reference.Enterprise) {
	dice := rand.New(rand.NewPCG(seed, 1))
	for _, i := range dice.Perm(len(e.Users)) {
		f.users = append(f.users, e.Users[i].Login)
	}
	for i, card := range dice.Perm(len(e.Cards))[:min(len(e.Cards), maxQuestions)] {
		user := i % len(f.users)
		f.questions = append(f.questions, archive.Question{
			Subject:  archive.Subject{User: f.users[user]},
			Action:   access.Action(reference.Ladder[user%len(reference.Ladder)]),
			Document: access.Document{Designation: e.Cards[card].Designation},
		})
	}
}

func (f *fixture) rules() string         { return filepath.Join(f.dir, "rules") }
func (f *fixture) cards(rows int) string { return filepath.Join(f.dir, fmt.Sprintf("%d.csv", rows)) }
func (f *fixture) state(rows int) string { return filepath.Join(f.dir, fmt.Sprintf("%d.state", rows)) }
func (f *fixture) fullState() string     { return f.state(f.rows[len(f.rows)-1]) }

// withArchive opens the full archive anew, so that it remembers no user, as after a change of the rules.
func (f *fixture) withArchive(ctx context.Context, use func(*archive.Archive) error) error {
	return withArchive(ctx, f.rules(), f.fullState(), use)
}

func withArchive(ctx context.Context, rules, state string, use func(*archive.Archive) error) error {
	a, err := archive.Open(archive.Options{Rules: rules, State: state})
	if err != nil {
		return err
	}
	if err = a.Load(ctx); err == nil {
		err = use(a)
	}
	return errors.Join(err, a.Close())
}
