package cluster

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"dopusk/bundles"
	"dopusk/data/edit"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// onOther is the same token, shown to another server.
func onOther(s *site.Site, c site.Client) site.Client {
	other := s.Stranger()
	other.Token = c.Token
	return other
}

func wantStatus(t *testing.T, a site.Answer, status int) {
	t.Helper()
	if a.Status != status {
		t.Fatalf("got %d, want %d: %.300s", a.Status, status, a.Body)
	}
}

func TestTokensETagsAndCursorsHoldOnTheOtherServer(t *testing.T) {
	g := newGroup(t)
	a, b := g.start(), g.start()
	a.Fill([]byte("designation,products,label\nX-1,nn,open\nX-2,nn,open\n"))
	onA := a.User("admin")
	onB := onOther(b, onA)

	etag := onA.Get("/v1/cards/X-1").Header.Get("ETag")
	wantStatus(t, onB.Do(http.MethodPatch, "/v1/cards/X-1", `{"title":"First"}`, "If-Match", etag), http.StatusOK)
	wantStatus(t, onA.Do(http.MethodPatch, "/v1/cards/X-1", `{"title":"Second"}`, "If-Match", etag), http.StatusPreconditionFailed)

	type page struct {
		Cards []struct{ Designation string }
		Next  string `json:"next_cursor"`
	}
	first := site.Decode[page](t, onA.Get("/v1/cards?limit=1"))
	if rest := site.Decode[page](t, onB.Get("/v1/cards?cursor="+first.Next)).Cards; len(rest) != 1 || rest[0].Designation != "X-2" {
		t.Errorf("the second page is %v", rest)
	}

	_, err := a.RevokeTokens(archive.Token{User: "admin"})
	must(t, err)
	wantStatus(t, onB.Get("/v1/cards"), http.StatusUnauthorized)
}

// randomKey makes another signature each time.
func randomKey(t *testing.T) *bundles.SigningKey {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	der, err := x509.MarshalECPrivateKey(private)
	must(t, err)
	path := filepath.Join(t.TempDir(), "key.pem")
	must(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: der}), 0o600))
	key, err := bundles.ReadSigningKey(path)
	must(t, err)
	return key
}

func TestAnAgentMayPollEitherServer(t *testing.T) {
	const path = "/bundles/dopusk.tar.gz"
	g := newGroup(t)
	for name, key := range map[string]*bundles.SigningKey{"unsigned": nil, "signed": randomKey(t)} {
		g.SigningKey = key
		a, b := g.start(), g.start()
		onA := a.App()
		onB := onOther(b, onA)
		for _, change := range []func(){
			func() { g.commit(enterprise + "# " + name); a.Reload(t.Context()) },
			func() { _, _, err := a.SuspendUser(t.Context(), "reader", ""); must(t, err) },
			func() { _, err := a.ReinstateUser(t.Context(), "reader"); must(t, err) },
		} {
			etag := onA.Get(path).Header.Get("ETag")
			wantStatus(t, onB.Do(http.MethodGet, path, "", "If-None-Match", etag), http.StatusNotModified)
			polled := make(chan site.Answer, 1)
			go func() { polled <- onB.Do(http.MethodGet, path, "", "If-None-Match", etag, "Prefer", "wait=60") }()
			change()
			got := <-polled
			if wantStatus(t, got, http.StatusOK); got.Header.Get("ETag") != onA.Get(path).Header.Get("ETag") {
				t.Errorf("%s: the two servers give different ETags", name)
			}
		}
		g.SigningKey = randomKey(t)
		wantStatus(t, onOther(g.start(), onA).Do(http.MethodGet, path, "", "If-None-Match", onA.Get(path).Header.Get("ETag")), http.StatusOK)
	}
}

func TestSavesOnTwoServersAtOnce(t *testing.T) {
	g := newGroup(t)
	remote := filepath.Join(t.TempDir(), "rules.git")
	git(t, g.Rules, "clone", "--bare", ".", remote)
	g.Rules = "file://" + remote
	a, b, idle := g.start(), g.start(), g.start()
	editor := func(s *site.Site) *archive.Workstation {
		w, err := s.Workstation(t.Context(), admin)
		must(t, err)
		return w
	}

	const rounds = 3
	for round := range rounds {
		var saving sync.WaitGroup
		for i, s := range []*site.Site{a, b} {
			e, id := editor(s), fmt.Sprintf("p%d-%d", round, i)
			saving.Go(func() {
				saved, err := e.Save(t.Context(), archive.Change{Ops: []edit.Op{{List: "products", ID: id, Set: edit.Item{"name": {Texts: []string{id}}}}}}, "Add "+id)
				if err != nil || !saved.Live {
					t.Errorf("%s: %+v, %v", id, saved, err)
				}
			})
		}
		saving.Wait()
	}

	e := editor(idle) // which has fetched nothing since its start
	history, err := e.History(t.Context(), 100)
	if must(t, err); len(history) != 2*rounds+1 || history[0].ID != e.Revision || len(e.Model.Products) != 2*rounds+2 {
		t.Fatalf("the revision %s has %d products, and the history %v", e.Revision, len(e.Model.Products), history)
	}
	_, err = e.Save(t.Context(), archive.Change{Revert: history[0].ID}, "Undo")
	if must(t, err); editor(a).Model.Products[strings.TrimPrefix(history[0].Message, "Add ")] != nil {
		t.Error("the product is still there")
	}
}
