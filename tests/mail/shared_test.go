package mail

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/fstest"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/internal/testing/postgres"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestServersThatShareAStateSendEachLetterOnce(t *testing.T) {
	t.Parallel()
	const portal = "https://archive.example"
	working, silent := newPost(t), newPost(t)
	working.open("plain")
	options := archive.Options{Database: postgres.Start(t).NewURL(t), Files: t.TempDir(), Serving: true, Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(`
labels: [open]
positions: [{id: engineer}]
groups: [{id: plant, head: head}]
users:
  - {id: head, position: engineer, groups: plant, email: head@example.org}
  - {id: bob, position: engineer, groups: plant, email: bob@example.org}
products: [{id: nn}]
`)}})}
	start := func(p *post) (s *site.Site, stop func()) {
		var err error
		options.Mail, err = archive.ParseMailServer("smtp://"+p.address, "", "")
		must(t, err)
		s = site.Start(t, options)
		ctx, cancel := context.WithCancel(t.Context())
		var sending sync.WaitGroup
		sending.Go(func() { s.SendMail(ctx, portal) })
		t.Cleanup(sending.Wait)
		return s, func() { cancel(); sending.Wait(); s.Stop() }
	}
	ask := func(s *site.Site) {
		must(t, s.Ask(t.Context(), archive.Caller{User: "bob"}, requests.Request{Product: "nn", Action: access.View, Reason: "For work"}))
	}

	stuck, stop := start(silent)
	sql := stuck.Connect()
	holds := func(query string) func() bool {
		return func() (yes bool) {
			must(t, sql.QueryRow(t.Context(), query).Scan(&yes))
			return yes
		}
	}
	ask(stuck)
	until(t, "the first server to begin", holds(`SELECT EXISTS (SELECT FROM dopusk.duties WHERE until > now())`))
	a, _ := start(working)
	b, _ := start(working)
	stop()
	working.expect(portal+"/requests", "head")

	for range 3 {
		ask(a)
		ask(b)
	}
	working.expect(portal+"/requests", "head", "head", "head", "head", "head", "head")
	until(t, "an empty outbox", holds(`SELECT NOT EXISTS (SELECT FROM dopusk.items WHERE position('"unsent"' IN value) > 0)`))
	var id string
	must(t, sql.QueryRow(t.Context(), `SELECT convert_from(key, 'UTF8') FROM dopusk.items WHERE part = 'requests' LIMIT 1`).Scan(&id))
	must(t, a.Answer(t.Context(), archive.Caller{User: "head"}, id, requests.Declined, ""))
	working.expect(portal+"/requests", "bob") // and no repeat before it
	if err := b.Answer(t.Context(), archive.Caller{User: "head"}, id, requests.Endorsed, ""); !errors.Is(err, archive.ErrNotFound) {
		t.Errorf("a declined request is endorsed on the other server: %v", err)
	}
}
