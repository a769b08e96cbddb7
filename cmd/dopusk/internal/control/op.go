// Package control runs a command's operation in whichever process has the state folder: the server,
// reached by a socket that only the folder's owner can open, or else the command itself.
package control

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"

	"dopusk/server/archive"
)

// Streams carry what is too large for arguments and results. Each may be nil if the operation has no use for it.
type Streams struct {
	In       io.Reader
	Out      io.Writer
	Progress archive.Progress
}

// An Op is an operation whose arguments and result can travel as JSON.
type Op[Args, Result any] struct {
	name string
	run  func(context.Context, *archive.Archive, Args, Streams) (Result, error)
}

// ops is filled as the program starts, and so holds the same in the command and in the server.
var ops = map[string]func(context.Context, *archive.Archive, []byte, Streams) ([]byte, error){}

// Define names an operation. Call it once, for a variable of the package.
func Define[Args, Result any](name string, run func(context.Context, *archive.Archive, Args, Streams) (Result, error)) Op[Args, Result] {
	ops[name] = func(ctx context.Context, a *archive.Archive, encoded []byte, streams Streams) ([]byte, error) {
		var args Args
		decoder := json.NewDecoder(bytes.NewReader(encoded))
		decoder.DisallowUnknownFields() // an older server must not pass over a newer command's --dry-run
		if err := decoder.Decode(&args); err != nil {
			return nil, fmt.Errorf("%w (%w)", errOtherVersion, err)
		}
		result, err := run(ctx, a, args, streams)
		if err != nil {
			return nil, err
		}
		return json.Marshal(result)
	}
	return Op[Args, Result]{name, run}
}

// Do runs the operation.
func (op Op[Args, Result]) Do(ctx context.Context, c *Client, args Args, streams Streams) (result Result, err error) {
	if c.local != nil {
		if streams.In != nil {
			ctx, cancel := context.WithCancel(ctx)
			defer cancel()
			streams.In = interruptible(ctx, streams.In)
		}
		return op.run(ctx, c.local, args, streams)
	}
	encoded, err := json.Marshal(args)
	if err == nil {
		encoded, err = c.call(ctx, op.name, encoded, streams)
	}
	if err == nil {
		err = json.Unmarshal(encoded, &result)
	}
	return result, err
}

// interruptible makes reads fail once ctx ends, which a read from a terminal or an idle pipe would not notice.
func interruptible(ctx context.Context, in io.Reader) io.Reader {
	out, feed := io.Pipe()
	context.AfterFunc(ctx, func() { feed.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(feed, in)
		feed.CloseWithError(err)
	}()
	return out
}
