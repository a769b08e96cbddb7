package overlap

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	tables "dopusk/data/table"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestExportIsOfOneMoment(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Fill(table(5000, "Old"))
	var before, during bytes.Buffer
	must(t, errorOf(o.Export(t.Context(), &before, tables.CSV, nil)))
	must(t, errorOf(o.Export(t.Context(), &during, tables.CSV, func(string, int64, int64) {
		o.Fill(table(5000, "New"))
		o.changeEverything()
	})))
	if before.String() != during.String() || o.card(1) != "none" {
		t.Error("the export has later writes, or none was made")
	}
}

func TestVerifyLetsWritesGoOn(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.upload(1, "Of a card that is deleted meanwhile")
	report, err := o.Verify(t.Context(), archive.VerifyOptions{Prune: true}, func(string, int64, int64) { o.changeEverything() })
	if err != nil || report.Cards != 10 || report.Problems != nil || o.card(1) != "none" {
		t.Errorf("got %+v, %v", report, err)
	}
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

func TestBackupIsOfItsStart(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.upload(1, "Of a card that is deleted and pruned meanwhile")
	var backup bytes.Buffer
	pruned, began := make(chan error, 1), false
	must(t, errorOf(o.Backup(t.Context(), writerFunc(func(p []byte) (int, error) {
		if !began {
			began = true
			o.changeEverything()
			go func() { pruned <- errorOf(o.Verify(t.Context(), archive.VerifyOptions{Prune: true}, nil)) }()
		}
		return backup.Write(p)
	}), nil)))
	must(t, <-pruned)
	o.restore(backup.Bytes())
	o.has(map[int]string{0: "Old open [meter] map[sheets:Old] 0", 1: "Old open [meter] map[sheets:Old] 1"})
}

func (o *office) restore(backup []byte) {
	o.Stop()
	o.Options.State = filepath.Join(o.t.TempDir(), "state")
	must(o.t, errorOf(archive.Restore(o.t.Context(), o.Options.State, bytes.NewReader(backup))))
	o.Site = site.Start(o.t, o.Options)
}

// Each round makes a token and then a card, each with its audit record. So at any one moment their counts are in step.
func TestBackupIsOneMomentAcrossTheStores(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Fill(table(5000, "So that the cards take long to copy"))
	running, stop := context.WithCancel(t.Context())
	var writer errgroup.Group
	writer.Go(func() (err error) {
		for n := 0; err == nil && running.Err() == nil; n++ {
			if _, err = o.CreateToken(t.Context(), archive.Caller{App: "cad"}); err == nil {
				_, err = o.Register(t.Context(), admin, archive.Subject{}, archive.Draft{Designation: new(fmt.Sprint("NEW-", n))})
			}
		}
		return err
	})
	backups := make([]bytes.Buffer, 4)
	for i := range backups {
		must(t, errorOf(o.Backup(t.Context(), &backups[i], nil)))
	}
	stop()
	must(t, writer.Wait())

	tokens := 0
	for _, backup := range backups {
		o.restore(backup.Bytes())
		var log bytes.Buffer
		must(t, o.ShowAudit(t.Context(), &log, archive.AuditFilter{}))
		status, err := o.Status(t.Context(), admin)
		must(t, err)
		tokens = len(o.Tokens())
		cards, recorded := status.Cards-5000, func(event string) int { return strings.Count(log.String(), `"event":"`+event+`"`) }
		if tokens != cards && tokens != cards+1 || recorded("token-create") != tokens || recorded("register") != cards {
			t.Errorf("%d tokens with %d records, and %d cards with %d", tokens, recorded("token-create"), cards, recorded("register"))
		}
	}
	if tokens == 0 {
		t.Error("nothing was written beside the backups")
	}
}

// Enough of them for the index to be merged, in the background, several times.
func TestEachOfManyWritesIsSeenAtOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	const cards = 600
	o.Fill(table(cards, "Old"))
	for n := range cards {
		must(t, errorOf(o.Relabel(t.Context(), admin, target(n*7%cards), "secret")))
		page, err := o.List(t.Context(), archivist, archive.Query{Limit: 1})
		if err != nil || page.Total != cards-n-1 {
			t.Fatalf("after %d relabels the archivist sees %d cards: %v", n+1, page.Total, err)
		}
	}
}
