package xmlscan

import "io"

const (
	windowSize = 64 << 10
	lookAhead  = 4 << 10 // a longer token may cross the window's end, and then goes the slow way
)

// A window is the part of the input that is in memory.
type window struct {
	source io.Reader
	buffer []byte
	at     int   // the first byte of the buffer that has not been read
	passed int64 // bytes before the buffer
	err    error // of the source, due when the buffer is used up
}

// ahead returns the next bytes: at least lookAhead of them, unless the input ends first.
func (w *window) ahead() []byte {
	if len(w.buffer)-w.at < lookAhead && w.err == nil {
		w.refill()
	}
	return w.buffer[w.at:]
}

func (w *window) refill() {
	w.passed += int64(w.at)
	w.buffer, w.at = append(w.buffer[:0], w.buffer[w.at:]...), 0
	for len(w.buffer) < cap(w.buffer) && w.err == nil {
		var n int
		n, w.err = w.source.Read(w.buffer[len(w.buffer):cap(w.buffer)])
		w.buffer = w.buffer[:len(w.buffer)+n]
	}
}

// A tokenReader gives encoding/xml the bytes of one token. As an [io.ByteReader] it is not read far ahead.
type tokenReader struct {
	*window
	given int64
	last  [2]byte
}

func (r *tokenReader) ReadByte() (byte, error) {
	rest := r.ahead()
	switch {
	case len(rest) == 0:
		return 0, r.err
	case r.given > maxToken:
		return 0, errTooLong
	}
	r.at++
	r.given++
	r.last = [2]byte{r.last[1], rest[0]}
	return rest[0], nil
}

func (r *tokenReader) Read(p []byte) (n int, err error) {
	if len(p) == 0 {
		return 0, nil
	}
	if p[0], err = r.ReadByte(); err != nil {
		return 0, err
	}
	return 1, nil
}
