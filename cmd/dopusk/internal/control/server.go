package control

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"dopusk/server/archive"
)

// takeWait lets a short command, or a server that is stopping, get out of the way.
const takeWait = 3 * time.Second

// Take opens the state folder for good, as a server does.
func Take(options archive.Options) (*archive.Archive, error) {
	for end := time.Now().Add(takeWait); ; time.Sleep(retryEvery) {
		a, err := archive.Open(options)
		switch {
		case !errors.Is(err, archive.ErrInUse):
			return a, err
		case isServed(options.State):
			return nil, fmt.Errorf("%s is in use by a running `dopusk serve`: stop it first, or name another folder with --state", options.State)
		case time.Now().After(end):
			return nil, fmt.Errorf("%s is %w: try again when that has finished", options.State, archive.ErrInUse)
		}
	}
}

// Serve runs the operations of commands on the archive. Its stop cancels those in progress, and waits for them.
func Serve(ctx context.Context, state string, a *archive.Archive) (stop func(), err error) {
	listener, err := listen(state)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() {
		for {
			conn, err := listener.Accept()
			switch {
			case errors.Is(err, net.ErrClosed):
				return
			case err != nil: // out of descriptors, for now
				time.Sleep(retryEvery)
			default:
				running.Go(func() { answer(ctx, conn, a) })
			}
		}
	})
	return func() {
		cancel()
		_ = listener.Close()
		running.Wait()
		_ = os.RemoveAll(socketFolder(state)) // the next server would do it too
	}, nil
}

func answer(ctx context.Context, conn net.Conn, a *archive.Archive) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	context.AfterFunc(ctx, func() { _ = conn.Close() })

	l := newLink(conn)
	first, err := l.receive()
	if err != nil {
		return
	}
	in, feed := io.Pipe()
	defer in.Close()
	go func() {
		defer cancel()
		receiveInput(l, feed)
	}()

	last := frame{End: true}
	last.JSON, err = run(ctx, a, first, Streams{In: in, Out: l, Progress: func(stage string, done, total int64) {
		_ = l.send(frame{Stage: stage, Done: done, Total: total})
	}})
	if err != nil {
		last.Error = err.Error()
	}
	_ = l.send(last) // it fails only if the command has gone
}

// run recovers, because one command's fault must not stop the service.
func run(ctx context.Context, a *archive.Archive, first frame, streams Streams) (result []byte, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the server failed: %v", fault)
		}
	}()
	if ops[first.Op] == nil {
		return nil, errOtherVersion
	}
	a.CatchUp(ctx)
	return ops[first.Op](ctx, a, first.JSON, streams)
}

// receiveInput returns when the command has gone.
func receiveInput(l *link, feed *io.PipeWriter) {
	for {
		f, err := l.receive()
		switch {
		case err != nil:
			feed.CloseWithError(io.ErrUnexpectedEOF) // no effect after End
			return
		case f.End:
			_ = feed.Close()
		default:
			_, _ = feed.Write(f.Data) // it fails once the operation is over
		}
	}
}
