package agreement

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

// A world is one enterprise, both served by the product and known to the reference.
type world struct {
	*reference.Enterprise // with every card, registered or not

	registered, unregistered []reference.Card
	reference                *reference.Evaluator // knows only the registered cards

	seed    uint64
	clock   atomic.Pointer[time.Time]
	date    string
	site    *site.Site
	app     site.Client
	clients map[string]site.Client // by login, for the users who can have a token
}

func newWorld(t *testing.T, e *reference.Enterprise, seed uint64, now time.Time) *world {
	t.Helper()
	return newWorldIn(t, archive.Options{}, e, seed, now)
}

// newWorldIn keeps a fifth of the cards out of the catalog, so that rules also cover missing documents.
func newWorldIn(t *testing.T, state archive.Options, e *reference.Enterprise, seed uint64, now time.Time) *world {
	t.Helper()
	kept := len(e.Cards) * 4 / 5
	stored := *e
	stored.Cards = e.Cards[:kept]
	w := &world{
		Enterprise: e, registered: stored.Cards, unregistered: e.Cards[kept:], reference: reference.NewEvaluator(&stored),
		seed: seed, clients: map[string]site.Client{},
	}
	w.setClock(now)

	rules, path := t.TempDir(), filepath.Join(t.TempDir(), "cards.csv")
	must(t, stored.WriteRules(rules))
	must(t, stored.WriteCards(path))
	table, err := os.ReadFile(path)
	must(t, err)
	state.Rules, state.Now = rules, w.now
	state.Serving = site.IsShared() || state.Database != "" // a command would wait on the database for each record
	w.site = site.Start(t, state)
	w.site.Fill(table)

	w.app = w.site.App()
	for _, u := range e.Users {
		if !u.Disabled {
			w.clients[u.Login] = w.site.User(u.Login)
		}
	}
	return w
}

func (w *world) now() time.Time { return *w.clock.Load() }

func (w *world) setClock(now time.Time) {
	w.clock.Store(&now)
	w.date = w.Date(now)
}

// dice starts anew on each call, so that a route asks the same questions when it is run alone.
func (w *world) dice() *rand.Rand { return rand.New(rand.NewPCG(w.seed, 1)) }

// logins gives every user, and one whom the rules do not have.
func (w *world) logins() []string {
	logins := []string{"nobody"}
	for _, u := range w.Users {
		logins = append(logins, u.Login)
	}
	return logins
}

// either gives a way to read as the user: their own token, or the application's with their name.
func (w *world) either(dice *rand.Rand, login string) (client site.Client, user string) {
	if own, has := w.clients[login]; has && dice.IntN(2) == 0 {
		return own, ""
	}
	return w.app, login
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
