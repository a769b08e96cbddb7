package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/internal/testing/postgres"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// These are cases that went wrong in other products with several servers.

const firstCard = "АБВГ.400000.001 СБ"

func (g *group) startBehind(link *postgres.Link) *site.Site {
	options := g.Options
	options.Database = postgres.Through(g.Database, link)
	return site.Start(g.t, options)
}

func relabel(t *testing.T, s *site.Site, label string) {
	t.Helper()
	_, err := s.Relabel(t.Context(), admin, archive.Target{Designation: firstCard}, label)
	must(t, err)
}

// untilSure repeats a call for as long as the server refuses, and for no other error.
func untilSure(t *testing.T, call func() error) {
	t.Helper()
	err := call()
	for end := time.Now().Add(time.Minute); errors.Is(err, archive.ErrUnsure) && time.Now().Before(end); err = call() {
		time.Sleep(20 * time.Millisecond)
	}
	must(t, err)
}

func awaitReady(t *testing.T, servers ...*site.Site) {
	t.Helper()
	for _, s := range servers {
		untilSure(t, func() error { return s.Ready(t.Context()) })
	}
}

// takeTurns makes each kind of change on one server, and looks for it on the other. It starts with no cards.
func takeTurns(t *testing.T, g *group, a, b *site.Site) {
	t.Helper()
	a.Fill(tableOf(3, "nn"))
	for round, product := range []string{"stand", "nn"} {
		a, b = b, a
		relabel(t, a, "secret")
		readerSees(t, b, 2*(1-round))
		g.commit(strings.Replace(enterprise, "{product: nn}", "{product: "+product+"}", 1) + fmt.Sprintln("#", round))
		a.Reload(t.Context())
		readerSees(t, b, 2*round)
		relabel(t, b, "open")
		readerSees(t, a, 3*round)
	}
	for range 2 {
		a, b = b, a
		token := a.User("reader").Token
		_, err := b.Authenticate(t.Context(), token)
		must(t, err)
		_, _, err = a.SuspendUser(t.Context(), "reader", "")
		must(t, err)
		readerSees(t, b, 0)
		_, err = b.ReinstateUser(t.Context(), "reader")
		must(t, err)
		readerSees(t, a, 3)
		_, err = a.RevokeTokens(archive.Token{User: "reader"})
		must(t, err)
		if _, err := b.Authenticate(t.Context(), token); !errors.Is(err, archive.ErrStranger) {
			t.Fatalf("a revoked token gets %v", err)
		}
	}
}

func TestServersActAsOneThroughPgBouncer(t *testing.T) {
	g, db := withDatabase(t)
	g.Database = db.Bouncer(t)(g.Database)
	takeTurns(t, g, g.start(), g.start())
}

func TestServersActAsOneWithClocksAMinuteApart(t *testing.T) {
	g := newGroup(t)
	ahead := *g
	ahead.Now = func() time.Time { return time.Now().Add(time.Minute) }
	takeTurns(t, g, g.start(), ahead.start())
}

func TestAServerWhoseConnectionsDieSilentlyRefusesAndThenCatchesUp(t *testing.T) {
	t.Parallel()
	g, db := withDatabase(t)
	link := db.Link(t)
	a, b := g.start(), g.startBehind(link)
	a.Fill(tableOf(2, "nn"))
	app := b.App()
	readerSees(t, b, 2)
	link.Silence()
	relabel(t, a, "secret")
	if answer := app.Get("/v1/cards?user=reader"); answer.Status != http.StatusServiceUnavailable || answer.Header.Get("Retry-After") == "" {
		t.Errorf("while cut off: %+v", answer)
	}
	link.Mend()
	awaitReady(t, b)
	readerSees(t, b, 1)
}

func TestALinkThatDiesWhileCardsAreClassifiedDoesNotHangTheServer(t *testing.T) {
	t.Parallel()
	g, db := withDatabase(t)
	link := db.Link(t)
	s := g.startBehind(link)
	s.Fill(tableOf(2, "stand"))
	var hasDied atomic.Bool
	link.Watch(func(sent []byte) {
		if bytes.Contains(sent, []byte("UPDATE dopusk.card_rows")) && !hasDied.Swap(true) {
			link.Silence()
			link.Mend()
		}
	})
	g.commit(strings.Replace(enterprise, "{id: nn}", "{id: nn, items: АБВГ.400000.001}", 1))
	if s.Reload(t.Context()); !hasDied.Load() {
		t.Fatal("no card was classified anew")
	}
	awaitReady(t, s)
	s.Reload(t.Context())
	readerSees(t, s, 1)
}

func TestChangesDuringAFirstLoadAreNotLost(t *testing.T) {
	g, db := withDatabase(t)
	a, link := g.start(), db.Link(t)
	a.Fill(tableOf(1, "nn"))
	var mu sync.Mutex
	var tokens []string
	met, hasStarted := map[string]int{}, false
	link.Watch(func(sent []byte) {
		mu.Lock()
		defer mu.Unlock()
		for _, reading := range []string{"array_agg(key)", "record FROM dopusk.stored_cards WHERE true"} {
			if !hasStarted && bytes.Contains(sent, []byte(reading)) {
				met[reading]++
				token, err := a.CreateToken(t.Context(), archive.Caller{User: "reader"})
				tokens = append(tokens, token)
				_, fault := a.Import(t.Context(), bytes.NewReader(tableOf(1+len(tokens), "nn")), archive.ImportOptions{}, nil)
				if err != nil || fault != nil {
					t.Error(err, fault)
				}
			}
		}
	})
	b := g.startBehind(link)
	mu.Lock()
	hasStarted = true
	mu.Unlock()
	if len(met) != 2 {
		t.Fatalf("the start was met only at %v", met)
	}
	readerSees(t, b, 1+len(tokens))
	for _, token := range tokens {
		_, err := b.Authenticate(t.Context(), token)
		must(t, err)
	}
}

func TestServersStartTogetherOnAnEmptyDatabase(t *testing.T) {
	g := newGroup(t)
	var starts sync.WaitGroup
	for range 4 {
		options := g.Options
		options.State = t.TempDir()
		starts.Go(func() {
			a, err := archive.Open(options)
			if err == nil {
				err = errors.Join(a.Load(t.Context()), a.Close())
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	starts.Wait()
	var commits int
	err := postgres.Connect(t, g.Database).QueryRow(t.Context(), "SELECT count(*) FROM dopusk.commits WHERE part = 'rules'").Scan(&commits)
	if err != nil || commits != 1 {
		t.Errorf("the first rules were stored %d times: %v", commits, err)
	}
}

func TestARunningServerRefusesASchemaThatItDoesNotKnow(t *testing.T) {
	g := newGroup(t)
	s, sql := g.start(), postgres.Connect(t, g.Database)
	s.Fill(tableOf(1, "nn"))
	client := s.User("admin")
	_, err := sql.Exec(t.Context(), "UPDATE dopusk.head SET schema = schema + 1")
	must(t, err)
	if _, err := s.Relabel(t.Context(), admin, archive.Target{Designation: firstCard}, "secret"); err == nil || !strings.Contains(err.Error(), "use the newer dopusk") {
		t.Errorf("a write gets %v", err)
	}
	time.Sleep(10 * time.Millisecond) // its last reading may be good for a moment more
	for _, path := range []string{"/readyz", "/v1/cards"} {
		if answer := client.Get(path); answer.Status != http.StatusServiceUnavailable {
			t.Errorf("%s: %+v", path, answer)
		}
	}
	_, err = sql.Exec(t.Context(), "UPDATE dopusk.head SET schema = schema - 1")
	must(t, err)
	readerSees(t, s, 1)
}

func TestServersLoadAfreshFromADatabaseThatWentBack(t *testing.T) {
	for name, keep := range map[string]func(*testing.T, *group, *postgres.Server, []*postgres.Link) (goBack func()){
		"restored": func(t *testing.T, g *group, db *postgres.Server, _ []*postgres.Link) func() {
			return db.Dump(t, g.Database)
		},
		"failed over to a copy that is behind": func(t *testing.T, _ *group, db *postgres.Server, links []*postgres.Link) func() {
			behind := db.Copy(t)
			return func() {
				for _, link := range links {
					link.Move(behind)
					link.Cut()
				}
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g, db := withDatabase(t)
			links := []*postgres.Link{db.Link(t), db.Link(t)}
			first := g.start()
			first.Fill(tableOf(3, "nn"))
			first.Stop()
			goBack := keep(t, g, db, links)
			a, b := g.startBehind(links[0]), g.startBehind(links[1])
			lost := a.User("reader").Token
			a.Fill(tableOf(5, "nn"))
			readerSees(t, b, 5)
			links[0].Cut()
			links[1].Cut()
			goBack()

			links[0].Mend()
			awaitReady(t, a)
			readerSees(t, a, 3)
			kept := a.User("reader").Token // so each number that b has seen is now another commit's
			relabel(t, a, "secret")
			links[1].Mend()
			awaitReady(t, b)
			readerSees(t, b, 2)
			for _, s := range []*site.Site{a, b} {
				_, errLost := s.Authenticate(t.Context(), lost)
				if _, errKept := s.Authenticate(t.Context(), kept); errKept != nil || !errors.Is(errLost, archive.ErrStranger) {
					t.Errorf("the lost token gets %v, and the new one %v", errLost, errKept)
				}
			}
			relabel(t, b, "open")
			readerSees(t, a, 3)
		})
	}
}

// The server that puts rules in force stalls just after their commit, and the other gives a new user a password meanwhile.
func TestOnlyTheNewestRulesEndCredentials(t *testing.T) {
	const password = "a password of the newcomer"
	hired := strings.Replace(enterprise, "users:\n", "users:\n  - {id: newcomer, position: engineer, groups: plant}\n", 1)
	for name, stalledWith := range map[string]string{"it has the old view yet": hired, "the other has newer rules": enterprise + "# between\n"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g, db := withDatabase(t)
			link := db.Link(t)
			other, stalled := g.start(), g.startBehind(link)
			revision := func() string {
				_, id, _ := other.Decide(t.Context(), admin, archive.Question{Action: access.View, Document: access.Document{Designation: firstCard}})
				return id
			}
			before := revision()
			var token atomic.Value
			meanwhile := sync.OnceFunc(func() {
				if stalledWith != hired {
					g.commit(hired)
					other.Reload(t.Context()) // once the stalled one has lost the lock
				}
				secret, err := other.CreateToken(t.Context(), archive.Caller{User: "newcomer"})
				if err := errors.Join(err, other.SetPassword(t.Context(), "newcomer", password)); err != nil {
					t.Error(err)
				}
				token.Store(secret)
			})
			link.Watch(func([]byte) {
				if revision() != before {
					meanwhile()
				}
			})
			g.commit(stalledWith)
			stalled.Reload(t.Context())
			meanwhile()
			awaitReady(t, stalled)
			for _, s := range []*site.Site{other, stalled} {
				if _, err := s.Authenticate(t.Context(), token.Load().(string)); err != nil || !s.HasPassword(archive.Caller{User: "newcomer"}) {
					t.Errorf("the newcomer's token or password is gone: %v", err)
				}
			}
		})
	}
}
