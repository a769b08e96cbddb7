package control

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"dopusk/data/example"
	"dopusk/server/archive"
)

type none = struct{}

var (
	echoOp = Define("echo", func(_ context.Context, _ *archive.Archive, stage string, s Streams) (int64, error) {
		s.Progress(stage, 1, 2)
		return io.Copy(s.Out, s.In)
	})
	refuseOp = Define("refuse", func(context.Context, *archive.Archive, none, Streams) (none, error) {
		return none{}, errors.New("refused")
	})
	panicOp = Define("panic", func(context.Context, *archive.Archive, none, Streams) (none, error) { panic("a fault") })
)

func newOptions(t *testing.T) archive.Options {
	t.Helper()
	options := archive.Options{Rules: t.TempDir(), State: t.TempDir()}
	must(t, os.CopyFS(options.Rules, example.Starter()))
	return options
}

func startServer(t *testing.T, options archive.Options) (a *archive.Archive, stop func()) {
	t.Helper()
	a, err := Take(options)
	must(t, err)
	t.Cleanup(func() { must(t, a.Close()) })
	stop, err = Serve(t.Context(), options.State, a)
	must(t, err)
	t.Cleanup(stop)
	return a, stop
}

func connect(t *testing.T, options archive.Options) *Client {
	t.Helper()
	c, err := Connect(t.Context(), options, io.Discard)
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	return c
}

// eachWay runs a test on a command that has the folder itself, and on one that goes through a server.
func eachWay(t *testing.T, test func(*testing.T, *Client)) {
	t.Run("alone", func(t *testing.T) { test(t, connect(t, newOptions(t))) })
	t.Run("served", func(t *testing.T) {
		options := newOptions(t)
		startServer(t, options)
		test(t, connect(t, options))
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestStreamsAndResultArriveWhole(t *testing.T) {
	eachWay(t, func(t *testing.T, c *Client) {
		in := strings.Repeat("много кадров ", 100_000)
		var out bytes.Buffer
		var told []any
		n, err := echoOp.Do(t.Context(), c, "copying", Streams{
			In:       iotest.DataErrReader(strings.NewReader(in)),
			Out:      &out,
			Progress: func(stage string, done, total int64) { told = append(told, stage, done, total) },
		})
		must(t, err)
		if n != int64(len(in)) || out.String() != in {
			t.Errorf("%d bytes went in, the result is %d, and %d came out", len(in), n, out.Len())
		}
		if diff := cmp.Diff([]any{"copying", int64(1), int64(2)}, told); diff != "" {
			t.Error(diff)
		}
	})
}

func TestARefusalDoesNotWaitForTheInput(t *testing.T) {
	eachWay(t, func(t *testing.T, c *Client) {
		_, err := refuseOp.Do(t.Context(), c, none{}, Streams{In: rand.Reader})
		wantError(t, err, "refused")
	})
}

func TestTheServerOutlivesAPanic(t *testing.T) {
	options := newOptions(t)
	startServer(t, options)
	c := connect(t, options)
	_, err := panicOp.Do(t.Context(), c, none{}, Streams{})
	wantError(t, err, "the server failed: a fault")
	_, err = refuseOp.Do(t.Context(), c, none{}, Streams{})
	wantError(t, err, "refused")
}

func TestAnOlderServerRefusesWhatItDoesNotKnow(t *testing.T) {
	options := newOptions(t)
	startServer(t, options)
	c := connect(t, options)
	_, err := Op[none, none]{name: "newer"}.Do(t.Context(), c, none{}, Streams{})
	wantError(t, err, "another version")

	type newerArgs struct{ DryRun bool }
	_, err = Op[newerArgs, none]{name: refuseOp.name}.Do(t.Context(), c, newerArgs{true}, Streams{})
	wantError(t, err, "another version")
}

type writerFunc func(text string)

func (w writerFunc) Write(data []byte) (int, error) {
	w(string(data))
	return len(data), nil
}

func TestACommandWaitsForAnother(t *testing.T) {
	options := newOptions(t)
	first := connect(t, options)
	_, err := Take(options)
	wantError(t, err, "try again when that has finished")

	ctx, giveUp := context.WithCancel(t.Context())
	defer giveUp()
	_, err = Connect(ctx, options, writerFunc(func(string) { giveUp() }))
	wantError(t, err, context.Canceled.Error())

	notices := ""
	second, err := Connect(t.Context(), options, writerFunc(func(text string) {
		notices += text
		must(t, first.Close())
	}))
	must(t, err)
	must(t, second.Close())
	if want := "waiting: " + options.State + " is in use by another dopusk process\n"; notices != want {
		t.Errorf("got %q, want %q", notices, want)
	}
}
