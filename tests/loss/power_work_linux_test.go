package loss

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"dopusk/data/example"
	"dopusk/data/files"
	"dopusk/server/archive"
	"dopusk/tests/internal/soak"
	"dopusk/tests/loss/internal/powercut"
)

// largeImport is more cards than the catalog takes as single writes.
const largeImport = 5000

func TestPowerCutLosesNothingThatWasAcknowledged(t *testing.T) {
	if !inMountNamespace(t) {
		return
	}
	disk, mount := mountDisk(t)
	w := writer{officeOn(t, mount), &history{disk: disk, things: map[string]*thing{}}}
	w.run("init")
	w.token = w.createToken("--user", "admin")
	w.importCards("SMALL", 3, "With no server")
	w.serve()
	rulesKept := disk.Now()
	w.work(filepath.Join(mount, "state"))
	w.server.Stop()

	afterEach(t, disk, w.cuts(), func(o *office, at powercut.Moment) {
		if at < rulesKept {
			must(o.t, os.CopyFS(o.path("rules"), example.Starter()))
		}
		o.verifyAuditBeforeStart()
		o.serve()
		o.token = strings.TrimSpace(o.run("token", "create", "--user", "admin"))
		s := &survivor{o, o.exported()}
		w.check(s, at)
		if listed := get[archive.Page](o, "/v1/cards?limit=1").Total; listed != len(s.cards) {
			o.t.Errorf("%d cards are listed, and %d stored", listed, len(s.cards))
		}
		o.expect(http.StatusCreated, http.MethodPost, "/v1/cards", `{"designation": "AFTER"}`)
		o.run("verify")
		o.run("audit", "verify")
	})
}

// work makes every kind of write.
func (w writer) work(state string) {
	card := numbered(0)
	w.register(card)
	w.card("edit", card, "Edited open", http.MethodPatch, cardPath(card), `{"title": "Edited"}`)
	w.card("relabel", card, "Edited secret", http.MethodPut, cardPath(card)+"/label", `{"label": "secret"}`)
	w.upload(card, "a.txt", strings.Repeat("First ", 1000))
	second := strings.Repeat("Second ", 1000)
	unsynced := filepath.Dir(files.PathOf(fmt.Sprintf("%x", sha256.Sum256([]byte(second))))) // as a killed upload leaves its folder
	must(w.t, os.MkdirAll(filepath.Join(state, unsynced), 0o700))
	w.upload(card, "a.txt", second)
	w.register("BRIEF")
	w.createToken("--app", "cad")
	w.setPassword(passwords[0])
	w.importCards("SMALL", 5, "Through the server")

	var beside sync.WaitGroup
	beside.Go(func() {
		for n := range soak.Pick(2, 6) {
			w.register(fmt.Sprint("BESIDE-", n))
		}
	})
	w.importCards("LARGE", largeImport, "First")
	beside.Wait()
	w.importCards("LARGE", largeImport+100, "Second")
	w.relabelImported("LARGE-7")
	w.card("delete", "BRIEF", "", http.MethodDelete, cardPath("BRIEF"), "")
	letSettle(w.disk)

	for range 10 { // their records share a flush, so that a cut can leave holes between them
		w.expect(http.StatusOK, http.MethodPost, "/v1/decide", `{"action": "view", "document": "SMALL-1"}`)
	}
	w.revokeToken("cad")
	w.setPassword(passwords[1])
	w.signInAndAsk(passwords[1])
	w.changeRules(card)
}

// cuts come straight after each acknowledgement. Others tear at a sample of the sync points.
func (w writer) cuts() []cut {
	cuts, points := cutsAt(w.acknowledgements(), 0), w.disk.SyncPoints()
	dice := rand.New(rand.NewPCG(*seed, 0))
	for _, i := range dice.Perm(len(points))[:min(soak.Pick(8, 120), len(points))] {
		cuts = append(cuts, cut{at: points[i], tear: 1})
	}
	return cuts
}
