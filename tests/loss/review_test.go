package loss

import (
	"bytes"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"dopusk/internal/testing/postgres"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestAReviewMovesBetweenTheKindsOfStateAndAcrossServers(t *testing.T) {
	t.Parallel()
	ctx, admin, rules := t.Context(), archive.Caller{User: "admin"}, site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(`
labels: [open]
positions: [{id: engineer}]
groups: [{id: plant, head: head}]
users:
  - {id: admin, position: engineer, groups: plant, role: admin}
  - {id: head, position: engineer, groups: plant}
rules: [{id: all, who: everyone, what: everything, allow: view}]
`)}})
	shared := archive.Options{Rules: rules, Serving: true, Database: postgres.Start(t).NewURL(t), Files: t.TempDir()}
	workstation := func(s *site.Site) *archive.Workstation {
		w, err := s.Workstation(ctx, admin)
		must(t, err)
		return w
	}
	record := func(s *site.Site) archive.RoundRecord {
		whole, err := workstation(s).Round(ctx, 1)
		must(t, err)
		return whole
	}
	move := func(from *site.Site, to archive.Options) *site.Site {
		var backup bytes.Buffer
		_, err := from.Backup(ctx, &backup, nil)
		must(t, err)
		to.State = t.TempDir()
		_, err = archive.RestoreTo(ctx, to, &backup, nil)
		must(t, err)
		s := site.Start(t, to)
		if diff := cmp.Diff(record(from), record(s)); diff != "" {
			t.Fatalf("the review (-backed up +restored):\n%s", diff)
		}
		return s
	}

	first := site.Start(t, archive.Options{Rules: rules, Serving: true, State: t.TempDir()})
	must(t, workstation(first).StartRound(ctx))
	lines := record(first).Lines
	must(t, first.DecideRound(ctx, admin, 1, map[string]archive.RoundVerdict{lines[0].ID: "keep"}))

	one := move(first, shared)
	other := site.Start(t, shared)
	must(t, other.DecideRound(ctx, archive.Caller{User: "head"}, 1, map[string]archive.RoundVerdict{lines[1].ID: "drop"}))
	must(t, workstation(one).CloseRound(ctx, 1))

	got := record(move(other, archive.Options{Rules: rules, Serving: true}))
	if got.IsOpen() || got.Lines[0].Decision.By != "admin" || got.Lines[1].Decision.By != "head" || got.Lines[1].Fate != archive.DropReady {
		t.Errorf("got %+v", got)
	}
}
