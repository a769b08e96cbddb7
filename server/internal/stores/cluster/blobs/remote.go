package blobs

import (
	"errors"
	"io"
	"slices"
	"sync"
)

// The page drawers read a few bytes at a time, all over a file. So ReadAt fetches whole blocks, and keeps the last few.
const blockBytes, keptBlocks = 1 << 20, 8

// A remote is a content in S3. Read streams it from one request, which is made anew after a seek or a break.
type remote struct {
	*io.SectionReader // over the stream
	stream            *stream

	mu     sync.Mutex
	blocks []block // the last used is first
}

type block struct {
	start int64
	bytes []byte
}

func newRemote(size int64, get func(from, to int64) (io.ReadCloser, error)) *remote {
	s := &stream{get: get, size: size}
	return &remote{SectionReader: io.NewSectionReader(s, 0, size), stream: s}
}

func (r *remote) Close() error {
	r.stream.mu.Lock()
	defer r.stream.mu.Unlock()
	r.stream.hangUp()
	r.stream.isClosed = true
	return nil
}

func (r *remote) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < 0 {
		return 0, errors.New("a read before the start of a content")
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for n < len(p) {
		at := offset + int64(n)
		if at >= r.Size() {
			return n, io.EOF
		}
		bytes, err := r.blockAt(at - at%blockBytes)
		if err != nil {
			return n, err
		}
		n += copy(p[n:], bytes[at%blockBytes:])
	}
	return n, nil
}

func (r *remote) blockAt(start int64) ([]byte, error) {
	i := slices.IndexFunc(r.blocks, func(b block) bool { return b.start == start })
	if i < 0 {
		part := &stream{get: r.stream.get, size: min(start+blockBytes, r.Size())}
		defer part.hangUp()
		bytes := make([]byte, part.size-start)
		if _, err := part.ReadAt(bytes, start); err != nil {
			return nil, err
		}
		i = min(len(r.blocks), keptBlocks-1)
		r.blocks = append(r.blocks[:i], block{start, bytes})
	}
	found := r.blocks[i]
	copy(r.blocks[1:], r.blocks[:i])
	r.blocks[0] = found
	return found.bytes, nil
}

// A stream is quick for reads that each start where the last ended. None may pass its size.
type stream struct {
	get  func(from, to int64) (io.ReadCloser, error)
	size int64

	mu       sync.Mutex // an answer with several ranges may still be read while its handler closes the content
	isClosed bool
	body     io.ReadCloser
	from, at int64 // where the body started, and where it is
}

func (s *stream) ReadAt(p []byte, offset int64) (n int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.isClosed {
		return 0, io.ErrClosedPipe
	} else if offset != s.at {
		s.hangUp()
	}
	for s.at = offset; n < len(p); {
		if s.body == nil {
			body, err := s.get(s.at, s.size)
			if err != nil {
				return n, unsure(err)
			}
			s.body, s.from = body, s.at
		}
		read, err := io.ReadFull(s.body, p[n:])
		if n, s.at = n+read, s.at+int64(read); err != nil {
			if s.hangUp(); s.at == s.from {
				return n, unsure(errors.New("S3 broke off its answer: " + err.Error())) // which must not pass for the content's end
			}
		}
	}
	return n, nil
}

func (s *stream) hangUp() {
	if s.body != nil {
		_ = s.body.Close() // it was only read
		s.body = nil
	}
}
