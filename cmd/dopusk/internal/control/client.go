package control

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"dopusk/server/archive"
)

const retryEvery = 200 * time.Millisecond

// A Client runs operations on one state folder.
type Client struct {
	state string
	local *archive.Archive // nil if a server has the folder
}

// Connect finds the server, or else opens the folder. If another command has it, or a server is
// still starting, it says so once and waits.
func Connect(ctx context.Context, options archive.Options, notices io.Writer) (*Client, error) {
	isShared := options.Database != "" || options.Files != "" // a server on this folder may have another database
	for told := false; isShared || !isServed(options.State); told = true {
		local, err := archive.Open(options)
		if !errors.Is(err, archive.ErrInUse) {
			return &Client{options.State, local}, err
		}
		if !told {
			fmt.Fprintf(notices, "waiting: %s is %v\n", options.State, archive.ErrInUse)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(retryEvery):
		}
	}
	return &Client{state: options.State}, nil
}

// Close releases the folder.
func (c *Client) Close() error {
	if c.local == nil {
		return nil
	}
	return c.local.Close()
}

func (c *Client) call(ctx context.Context, op string, args []byte, streams Streams) ([]byte, error) {
	conn, err := dial(c.state)
	if err != nil {
		return nil, fmt.Errorf("the server has stopped: run the command again (%w)", err)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	context.AfterFunc(ctx, func() { _ = conn.Close() }) // which tells the server to give up

	l := newLink(conn)
	go func() {
		if err := sendInput(l, frame{Op: op, JSON: args}, streams.In); err != nil {
			cancel(err)
		}
	}()
	for {
		f, err := l.receive()
		switch {
		case err != nil:
			return nil, cmp.Or(context.Cause(ctx), errServerGone)
		case f.End && f.Error != "":
			return nil, errors.New(f.Error)
		case f.End:
			return f.JSON, nil
		case f.Stage != "" && streams.Progress != nil:
			streams.Progress(f.Stage, f.Done, f.Total)
		case len(f.Data) > 0:
			if _, err := streams.Out.Write(f.Data); err != nil {
				return nil, err
			}
		}
	}
}

var errServerGone = errors.New("the server stopped before it answered; a write is either whole or absent, so run the command again")

// sendInput returns only the errors of reading. If sending fails, the server has finished early or
// has gone, and its answer or the lack of one says which.
func sendInput(l *link, first frame, in io.Reader) error {
	sent := l.send(first) == nil
	for buffer := make([]byte, 64<<10); sent && in != nil; {
		n, err := in.Read(buffer)
		sent = l.send(frame{Data: buffer[:n]}) == nil
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
	}
	_ = l.send(frame{End: true})
	return nil
}
