package render

import (
	"bufio"
	"context"
	"io"
)

// Go's codecs take no context, so they are stopped through what they read and write.

// sip is small because a few bytes of a progressive JPEG can cost a pass over the whole image.
const sip = 128

type stoppingReader struct {
	ctx context.Context
	io.Reader
}

// readFromStart leaves the file's own position alone.
func readFromStart(ctx context.Context, file File) io.Reader {
	return stoppingReader{ctx, bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), 64<<10)}
}

func (r stoppingReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p[:min(len(p), sip)])
}

type stoppingWriter struct {
	ctx context.Context
	io.Writer
}

func (w stoppingWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(p)
}
