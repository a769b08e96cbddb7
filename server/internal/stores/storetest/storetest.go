// Package storetest is the one suite that every implementation of the stores must pass.
// A call that waits where it must not hangs its test.
package storetest

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"dopusk/data/requests"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/stores"
)

// A Place makes an empty state, and returns a function that opens it. The suite closes what it opens,
// and has it open only once at a time.
type Place func(t *testing.T) (open func() (*stores.State, error))

// Run holds an implementation to the contract.
func Run(t *testing.T, place Place) { RunPart(t, "", place) }

// RunPart runs the tests whose names start so, such as "blobs".
func RunPart(t *testing.T, part string, place Place) {
	for name, test := range map[string]func(*fixture){
		"cards/any mix of commits reads like a map":  cardsReadLikeAMap,
		"cards/a commit on an old position is stale": cardsRefuseAnOldPosition,
		"cards/a batch is whole or absent":           cardsBatchIsWholeOrAbsent,
		"cards/a reader sees one moment":             cardsReaderSeesOneMoment,
		"cards/commits go on beside a stage":         cardsCommitBesideAStage,
		"cards/ids":                                  cardsKnowTheirIDs,
		"tables/tokens":                              tableOf(func(s *stores.State) stores.Table[auth.Token] { return s.Tokens }, func(id string) auth.Token { return auth.Token{ID: id} }),
		"tables/passwords":                           tableOf(func(s *stores.State) stores.Table[auth.Password] { return s.Passwords }, func(id string) auth.Password { return auth.Password{User: id} }),
		"tables/sessions":                            tableOf(func(s *stores.State) stores.Table[auth.Session] { return s.Sessions }, func(id string) auth.Session { return auth.Session{ID: id} }),
		"tables/requests":                            tableOf(func(s *stores.State) stores.Table[requests.Request] { return s.Requests }, func(id string) requests.Request { return requests.Request{ID: id} }),
		"tables/reviews":                             tableOf(func(s *stores.State) stores.Table[rounds.Sheet] { return s.Reviews }, func(id string) rounds.Sheet { return rounds.Sheet{Items: []rounds.Item{{ID: id}}} }),
		"tables/suspensions":                         tableOf(func(s *stores.State) stores.Table[auth.Suspension] { return s.Suspensions }, func(id string) auth.Suspension { return auth.Suspension{User: id} }),
		"rules":                                      rulesHaveAnOrder,
		"blobs/round trip":                           blobsComeBack,
		"blobs/pruning spares uploads":               blobsSpareUploads,
		"blobs/pruning waits for a hold":             blobsAreHeld,
		"audit/a search finds what a scan does":      auditFindsWhatAScanDoes,
		"audit":                                      auditIsOneChain,
	} {
		if !strings.HasPrefix(name, part) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := &fixture{T: t, open: place(t)}
			f.reopen()
			t.Cleanup(func() { f.must(f.Close()) })
			test(f)
		})
	}
}

type fixture struct {
	*testing.T
	*stores.State
	open func() (*stores.State, error)
}

func (f *fixture) reopen() {
	f.Helper()
	if f.State != nil {
		f.must(f.Close())
	}
	state, err := f.open()
	f.must(err)
	f.State = state
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) fails(err, want error) {
	f.Helper()
	if !errors.Is(err, want) {
		f.Fatalf("got %v, want %v", err, want)
	}
}

func equal[T any](f *fixture, want, got T) {
	f.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		f.Fatalf("(-want +got):\n%.2000s", diff)
	}
}
