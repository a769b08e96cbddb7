package cluster

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

var admin = archive.Caller{User: "admin"}

func readerSees(t *testing.T, s *site.Site, want int) {
	t.Helper()
	page, err := s.List(t.Context(), archive.Caller{App: "test"}, archive.Query{Subject: archive.Subject{User: "reader"}, Action: access.View})
	if err != nil || page.Total != want {
		t.Fatalf("the reader sees %d cards, want %d: %v", page.Total, want, err)
	}
}

func tableOf(cards int, product string) []byte {
	table := []byte("designation,products,label\n")
	for n := range cards {
		table = fmt.Appendf(table, "АБВГ.%06d.001 СБ,%s,open\n", 400000+n, product)
	}
	return table
}

func TestEachChangeHoldsOnTheOtherServerAtOnce(t *testing.T) {
	g := newGroup(t)
	a, b := g.start(), g.start()
	sql, err := pgx.Connect(t.Context(), g.Database)
	must(t, err)
	defer sql.Close(t.Context())
	inSQL := func(where string, want int) {
		t.Helper()
		var got int
		if err := sql.QueryRow(t.Context(), "SELECT count(*) FROM dopusk.cards WHERE "+where).Scan(&got); err != nil || got != want {
			t.Fatalf("%d rows have %s, want %d: %v", got, where, want, err)
		}
	}

	a.Fill(tableOf(12_000, "nn")) // staged, in more than one step
	readerSees(t, b, 12_000)
	b.Fill(tableOf(1000, "stand"))
	inSQL("'nn' = ANY (products) AND type = 'СБ'", 11_000)
	readerSees(t, a, 11_000)
	const card = "АБВГ.411000.001 СБ"
	for i := range 20 {
		writer, other := []*site.Site{a, b}[i%2], []*site.Site{b, a}[i%2]
		_, err := writer.Relabel(t.Context(), admin, archive.Target{Designation: card}, []string{"secret", "open"}[i%2])
		must(t, err)
		readerSees(t, other, 10_999+i%2)
	}

	_, _, err = a.SuspendUser(t.Context(), "reader", "")
	must(t, err)
	readerSees(t, b, 0)
	_, err = b.ReinstateUser(t.Context(), "reader")
	must(t, err)
	readerSees(t, a, 11_000)

	g.commit(strings.Replace(enterprise, "{id: nn}", "{id: nn, items: АБВГ.400000.001}", 1))
	a.Reload(t.Context())
	readerSees(t, b, 11_001)
	inSQL("'nn' = ANY (products)", 11_001)
	inSQL("true", 12_000)

	token, err := a.CreateToken(t.Context(), archive.Caller{User: "reader"})
	must(t, err)
	status := func(s *site.Site) int {
		return s.User("admin").Do(http.MethodGet, "/v1/cards", "", "Authorization", "Bearer "+token).Status
	}
	if got := status(b); got != http.StatusOK {
		t.Errorf("a new token gets %d", got)
	}
	_, err = b.RevokeTokens(archive.Token{User: "reader"})
	must(t, err)
	if got := status(a); got != http.StatusUnauthorized {
		t.Errorf("a revoked token gets %d", got)
	}
	readerSees(t, g.start(), 11_001)
}

func TestACloneThatIsBehindPutsNoOlderRulesBack(t *testing.T) {
	g := newGroup(t)
	behind := *g
	behind.Rules = t.TempDir()
	git(t, behind.Rules, "clone", g.Rules, ".")
	a, b := g.start(), behind.start()
	a.Fill(tableOf(1, "nn"))
	g.commit(strings.Replace(enterprise, "allow: view", "allow: card", 1))
	a.Reload(t.Context())
	for _, step := range []string{"status", "fetch", "pull"} {
		git(t, behind.Rules, step)
		b.Reload(t.Context())
		readerSees(t, a, 0)
		if status, err := b.Status(t.Context(), admin); err != nil || status.Stale != (step != "pull") {
			t.Errorf("after %s: %+v, %v", step, status, err)
		}
	}
	git(t, behind.Rules, "reset", "--hard", "HEAD~") // from the rules in force, so it is meant
	b.Reload(t.Context())
	readerSees(t, a, 1)
}
