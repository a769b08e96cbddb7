package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/data/files"
	"dopusk/internal/cardlog"
	"dopusk/internal/testing/postgres"
	"dopusk/server/internal/stores"
)

// A filesSite is a database and a place of files. Each state that it opens stands for a process.
type filesSite struct {
	*testing.T
	database, files string
}

func (s filesSite) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s filesSite) fails(err, kind error) {
	s.Helper()
	if !errors.Is(err, kind) || errors.Is(err, files.ErrLost) && errors.Is(err, stores.ErrUnsure) {
		s.Fatalf("got %v, want %v", err, kind)
	}
}

func (s filesSite) try() (*stores.State, error) {
	state, err := Open(Options{Database: s.database, Files: s.files, Scratch: s.TempDir(), Log: slog.New(slog.DiscardHandler)})
	if err == nil {
		s.Cleanup(func() { s.must(state.Close()) })
	}
	return state, err
}

func (s filesSite) open() *stores.State {
	s.Helper()
	state, err := s.try()
	s.must(err)
	return state
}

// refuses returns the one line that a start fails with.
func (s filesSite) refuses(phrase string) string {
	s.Helper()
	_, err := s.try()
	if err == nil || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "\n") {
		s.Fatalf("got %v, want one line with %q", err, phrase)
	}
	return err.Error()
}

func (s filesSite) stage(state *stores.State, content string) stores.Upload {
	s.Helper()
	upload, err := state.Blobs.Stage(s.Context(), strings.NewReader(content))
	s.must(err)
	return upload
}

func (s filesSite) store(state *stores.State, content string) stores.Upload {
	s.Helper()
	upload := s.stage(state, content)
	defer upload.Close()
	s.must(upload.Keep(s.Context()))
	return upload
}

func (s filesSite) read(state *stores.State, upload stores.Upload) error {
	return state.Blobs.Copy(s.Context(), io.Discard, upload.Hash(), upload.Size())
}

func (s filesSite) sql(state *stores.State, sql string) {
	s.Helper()
	_, err := state.Peers.(*peers).pool.Exec(s.Context(), sql)
	s.must(err)
}

// lapse does to the claims what a long pause does.
func (s filesSite) lapse(state *stores.State) {
	s.sql(state, `UPDATE dopusk.blob_claims SET renewed = renewed - interval '1 hour'`)
}

func pruneAll(ctx context.Context, state *stores.State) (int, error) {
	return state.Blobs.Unused(ctx, func() (func(string) bool, error) { return func(string) bool { return false }, nil }, true)
}

func (s filesSite) prunes(state *stores.State, want int) {
	s.Helper()
	if got, err := pruneAll(s.Context(), state); err != nil || got != want {
		s.Fatalf("pruned %d, want %d: %v", got, want, err)
	}
}

func (s filesSite) contents() []string {
	found, err := filepath.Glob(filepath.Join(s.files, "files", "*", "*"))
	s.must(err)
	return found
}

func TestFilesInAFolder(t *testing.T) {
	server := postgres.Start(t)
	for name, test := range map[string]func(filesSite){
		"an upload whose claim lapsed fails":            lapsedUploadFails,
		"a commit that is paused after Keep is refused": pausedCommitIsRefused,
		"a Keep during a prune saves the content":       lateKeepSaves,
		"a prune waits only for a live hold":            deadHoldLapses,
		"damage is lost, and an upload mends it":        damageIsMended,
		"a folder that is not mounted has lost nothing": unmountedIsUnsure,
		"a place has one database":                      func(s filesSite) { placeHasOneDatabase(s, server.NewURL(s.T)) },
		"first starts at once agree on one place":       firstStartsAgree,
		"a copy of the database does not prune":         func(s filesSite) { copyDoesNotPrune(s, server) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(filesSite{t, server.NewURL(t), t.TempDir()})
		})
	}
}

func lapsedUploadFails(s filesSite) {
	uploader, pruner := s.open(), s.open()
	upload := s.stage(uploader, "slow")
	defer upload.Close()
	s.prunes(pruner, 0)
	s.lapse(pruner)
	s.prunes(pruner, 1)
	s.store(pruner, "slow") // under another name, which says nothing for the first
	s.fails(upload.Keep(s.Context()), stores.ErrUnsure)
	s.must(s.read(uploader, upload))
	if left := s.contents(); len(left) != 1 {
		s.Errorf("the folder has %v", left)
	}
}

func pausedCommitIsRefused(s filesSite) {
	uploader, pruner := s.open(), s.open()
	upload := s.store(uploader, "slow")
	seen := uploader.Peers.Reached().Cards
	s.prunes(pruner, 1)
	s.fails(s.read(pruner, upload), files.ErrLost)
	s.fails(uploader.Cards.Commit(s.Context(), seen, 0, nil), cardlog.ErrStale)
}

func lateKeepSaves(s filesSite) {
	uploader, pruner := s.open(), s.open()
	upload := s.stage(uploader, "slow")
	defer upload.Close()
	s.lapse(pruner)
	_, err := pruner.Blobs.Unused(s.Context(), func() (func(string) bool, error) {
		return func(string) bool { return false }, upload.Keep(s.Context())
	}, true)
	s.must(err)
	s.must(s.read(pruner, upload))
}

func deadHoldLapses(s filesSite) {
	backup, pruner := s.open(), s.open()
	upload := s.store(backup, "deleted meanwhile")
	release, err := backup.Blobs.Hold(s.Context())
	s.must(err)
	defer release()
	ctx, giveUp := context.WithCancel(s.Context())
	defer giveUp()
	_, err = pruner.Blobs.Unused(ctx, func() (func(string) bool, error) {
		time.AfterFunc(300*time.Millisecond, giveUp)
		return func(string) bool { return false }, nil
	}, true)
	s.fails(err, context.Canceled)
	s.must(s.read(backup, upload))
	s.lapse(pruner)
	s.prunes(pruner, 1)
}

func damageIsMended(s filesSite) {
	state := s.open()
	upload := s.store(state, "sound")
	path := s.contents()[0]
	for _, damage := range []func() error{
		func() error { return os.WriteFile(path, []byte("sOund"), 0o600) },
		func() error { return os.Truncate(path, 2) },
		func() error { return os.Remove(path) },
	} {
		s.must(damage())
		s.fails(s.read(state, upload), files.ErrLost)
		s.store(state, "sound")
		s.must(s.read(state, upload))
	}
}

func unmountedIsUnsure(s filesSite) {
	state, aside := s.open(), filepath.Join(s.TempDir(), "disk")
	upload := s.store(state, "on the disk")
	s.must(errors.Join(os.Rename(s.files, aside), os.Mkdir(s.files, 0o700)))
	s.fails(s.read(state, upload), stores.ErrUnsure)
	_, err := state.Blobs.Stage(s.Context(), strings.NewReader("beside the disk"))
	s.fails(err, stores.ErrUnsure)
	_, err = pruneAll(s.Context(), state)
	s.fails(err, stores.ErrUnsure)
	s.must(errors.Join(os.Remove(s.files), os.Rename(aside, s.files)))
	s.must(s.read(state, upload))
}

func placeHasOneDatabase(s filesSite, otherDatabase string) {
	s.open()
	filesSite{s.T, otherDatabase, s.files}.refuses("holds the files of another database")
	empty := s.TempDir()
	filesSite{s.T, s.database, empty}.refuses("is not where this database keeps its files")
	filesSite{s.T, otherDatabase, filepath.Join(empty, "typo")}.refuses("there is no folder")
	filesSite{s.T, otherDatabase, "https://s3.example/archive"}.refuses("s3://BUCKET/PREFIX or a folder")
	s.hasNoSchema(otherDatabase)
	if written, _ := os.ReadDir(empty); len(written) > 0 {
		s.Errorf("a refused start wrote %v", written)
	}
	filesSite{s.T, otherDatabase, empty}.open()
	filesSite{s.T, otherDatabase, s.files}.refuses("holds the files of another database")
}

func (s filesSite) hasNoSchema(database string) {
	s.Helper()
	conn, err := pgx.Connect(s.Context(), database)
	s.must(err)
	defer conn.Close(s.Context())
	if version, err := checkDatabase(s.Context(), conn); err != nil || version != 0 {
		s.Errorf("a refused start made version %d of the schema: %v", version, err)
	}
}

func firstStartsAgree(s filesSite) {
	places, outcomes := []string{s.files, s.TempDir()}, make([]error, 6)
	var starts sync.WaitGroup
	for i := range outcomes {
		starts.Go(func() { _, outcomes[i] = filesSite{s.T, s.database, places[i%2]}.try() })
	}
	starts.Wait()
	for i, err := range outcomes {
		if wins := outcomes[0] == nil == (i%2 == 0); wins != (err == nil) {
			s.Fatalf("the starts on two places in turn gave %v", outcomes)
		}
	}
}

func copyDoesNotPrune(s filesSite, server *postgres.Server) {
	original, err := Open(Options{Database: s.database, Files: s.files, Scratch: s.TempDir()})
	s.must(err)
	upload := s.store(original, "on a card that the copy lacks")
	s.must(original.Close())
	config, err := pgx.ParseConfig(s.database)
	s.must(err)
	server.Create(s.T, "copied", "TEMPLATE "+config.Database)
	copied := filesSite{s.T, server.URL("copied"), s.files}.open()
	_, err = pruneAll(s.Context(), copied)
	advice := regexp.MustCompile(`make an empty file (\S+)`).FindStringSubmatch(fmt.Sprint(err))
	if advice == nil {
		s.Fatalf("got %v", err)
	}
	s.must(s.read(copied, upload))
	s.must(os.WriteFile(filepath.Join(s.files, advice[1]), nil, 0o600))
	s.prunes(copied, 1)
}
