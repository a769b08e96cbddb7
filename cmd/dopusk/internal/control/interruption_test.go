package control

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"dopusk/server/archive"
)

// halfTable ends with a whole row, so nothing in it shows that more was to come.
const halfTable = "designation,label\nАБВГ.436234.001,open\n"

// A watchedImport tells when an import has read halfTable, and how it ended.
type watchedImport struct {
	op       Op[none, archive.ImportReport]
	halfRead chan none
	ended    chan error
}

func watchImport(t *testing.T) watchedImport {
	w := watchedImport{halfRead: make(chan none), ended: make(chan error, 1)}
	w.op = Define(t.Name(), func(ctx context.Context, a *archive.Archive, _ none, s Streams) (archive.ImportReport, error) {
		half := make([]byte, len(halfTable))
		_, _ = io.ReadFull(s.In, half) // an error comes again with the next read
		close(w.halfRead)
		// Without the cancellation, which may come late, the input's own end must stop it.
		report, err := a.Import(context.WithoutCancel(ctx), io.MultiReader(strings.NewReader(string(half)), s.In), archive.ImportOptions{}, nil)
		w.ended <- err
		return report, err
	})
	return w
}

func (w watchedImport) wantNothingImported(t *testing.T, a *archive.Archive) {
	t.Helper()
	if <-w.ended == nil {
		t.Error("the import took half a table for a whole one")
	}
	status, err := a.Status(t.Context(), archive.Caller{App: "test"})
	must(t, err)
	if status.Cards != 0 {
		t.Errorf("%d cards were stored", status.Cards)
	}
}

// stalled gives halfTable and then nothing, as a pipe from a program that hangs.
func stalled(t *testing.T) io.Reader {
	rest, feed := io.Pipe()
	t.Cleanup(func() { _ = feed.Close() })
	return io.MultiReader(strings.NewReader(halfTable), rest)
}

func TestACommandThatDiesImportsNothing(t *testing.T) {
	options, w := newOptions(t), watchImport(t)
	a, _ := startServer(t, options)
	conn, err := dial(options.State)
	must(t, err)
	l := newLink(conn)
	must(t, l.send(frame{Op: w.op.name, JSON: []byte("{}")}))
	must(t, l.send(frame{Data: []byte(halfTable)}))
	<-w.halfRead
	must(t, conn.Close())
	w.wantNothingImported(t, a)
}

func TestInputThatFailsImportsNothing(t *testing.T) {
	options, w := newOptions(t), watchImport(t)
	a, _ := startServer(t, options)
	in := io.MultiReader(strings.NewReader(halfTable), iotest.ErrReader(errors.New("bad sector")))
	_, err := w.op.Do(t.Context(), connect(t, options), none{}, Streams{In: in})
	wantError(t, err, "bad sector")
	w.wantNothingImported(t, a)
}

func TestAServerThatStopsImportsNothing(t *testing.T) {
	options, w := newOptions(t), watchImport(t)
	a, stop := startServer(t, options)
	go func() {
		<-w.halfRead
		stop()
	}()
	_, err := w.op.Do(t.Context(), connect(t, options), none{}, Streams{In: stalled(t)})
	wantError(t, err, "the server stopped before it answered")
	w.wantNothingImported(t, a)
}

func TestAnInterruptEndsAWaitForInput(t *testing.T) {
	for _, way := range []string{"alone", "served"} {
		t.Run(way, func(t *testing.T) {
			options, w := newOptions(t), watchImport(t)
			var a *archive.Archive
			if way == "served" {
				a, _ = startServer(t, options)
			}
			c := connect(t, options)
			ctx, interrupt := context.WithCancel(t.Context())
			go func() {
				<-w.halfRead
				interrupt()
			}()
			_, err := w.op.Do(ctx, c, none{}, Streams{In: stalled(t)})
			wantError(t, err, context.Canceled.Error())
			w.wantNothingImported(t, cmp.Or(a, c.local))
		})
	}
}
