package cluster

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestEveryServersRecordsAreShownProvedAndBackedUp(t *testing.T) {
	g := newGroup(t)
	a := g.start()
	var behind atomic.Int64 // as if each of its requests had waited that long for its turn
	g.Now = func() time.Time { return time.Now().Add(-time.Duration(behind.Load())) }
	b := g.start()
	behind.Store(int64(time.Minute))
	a.Fill(tableOf(1, "nn"))
	const card = "АБВГ.400000.001 СБ"
	for i := range 4 {
		_, err := []*site.Site{a, b}[i%2].Relabel(t.Context(), admin, archive.Target{Designation: card}, []string{"secret", "open"}[i%2])
		must(t, err)
	}

	var backup bytes.Buffer
	_, err := a.Backup(t.Context(), &backup, nil)
	must(t, err)
	single := archive.Options{State: filepath.Join(t.TempDir(), "state"), Rules: g.Rules, Ref: g.Ref}
	_, err = archive.Restore(t.Context(), single.State, &backup)
	must(t, err)

	for chains, s := range map[int]*site.Site{2: b, 3: site.Start(t, single)} {
		events, err := s.History(t.Context(), admin, card)
		must(t, err)
		var history []string
		for _, e := range events {
			history = append(history, fmt.Sprint(e.Kind, e.Changes))
		}
		if want := strings.Repeat("relabel[{label [secret] [open]}] relabel[{label [open] [secret]}] ", 2) + "import[]"; strings.Join(history, " ") != want {
			t.Errorf("the history is %v", history)
		}

		var shown strings.Builder
		must(t, s.ShowAudit(t.Context(), &shown, archive.AuditFilter{Document: card, Event: "relabel"}))
		if got := fmt.Sprint(regexp.MustCompile(`"label":"\w+`).FindAllString(shown.String(), -1)); got != `["label":"secret "label":"secret "label":"open "label":"open]` {
			t.Errorf("in order of time, the labels were %s", got)
		}
		if heads, err := s.VerifyAuditChains(t.Context(), archive.AuditAnchors{}); err != nil || len(heads) != chains {
			t.Errorf("got %v, %v; want %d chains", heads, err, chains)
		}
	}
}
