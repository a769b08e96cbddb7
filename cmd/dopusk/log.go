package main

import (
	"io"
	"sync"
	"time"
)

const (
	// logDelay is how long a line of the log may wait for others to share its write.
	logDelay = 10 * time.Millisecond
	// logBatch is the size at which lines wait no longer, so that a stalled reader cannot fill the memory.
	logBatch = 32 << 10
)

// A logWriter spares a busy server a system call for each request. A line that comes after a pause
// goes out at once, and those on its heels go out together, whole and in order.
type logWriter struct {
	to io.Writer

	mu      sync.Mutex
	waiting []byte
	busy    bool // a call of tick is due
}

// Write never fails: there is nowhere to tell of a log that cannot be written.
func (w *logWriter) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.waiting = append(w.waiting, line...)
	if !w.busy || len(w.waiting) >= logBatch {
		w.send()
	}
	if !w.busy {
		w.busy = true
		time.AfterFunc(logDelay, w.tick)
	}
	return len(line), nil
}

func (w *logWriter) tick() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.busy = len(w.waiting) > 0; w.busy {
		w.send()
		time.AfterFunc(logDelay, w.tick)
	}
}

// flush must be called before the process ends.
func (w *logWriter) flush() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.send()
}

func (w *logWriter) send() {
	if len(w.waiting) > 0 {
		_, _ = w.to.Write(w.waiting)
		w.waiting = w.waiting[:0]
	}
}
