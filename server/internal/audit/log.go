package audit

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
)

// FolderName is the log's name in the state folder.
const FolderName = "audit"

const (
	// syncDelay is how long a record may wait for others to share its flush to disk.
	syncDelay = 200 * time.Millisecond
	// rotateBytes is the size at which a file is closed for good.
	rotateBytes = 64 << 20
)

// A Log is safe for concurrent use. It touches no file before its first record.
//
// Each record goes to the system before Append returns, so a full disk fails the request that meets it, and
// a killed process loses nothing. Callers that come together share that write. The flush to the disk comes later.
type Log struct {
	dir         string
	rotateBytes int64

	queue queue

	syncing sync.Mutex // taken before mu
	synced  Head

	mu     sync.Mutex
	file   *os.File
	size   int64
	head   Head
	end    Mark // of the last line, also while no file is open
	lines  []byte
	timer  *time.Timer // set while a flush is due
	broken error       // after a failed flush nothing is known of what the disk has, so this is for good
	failed bool        // the last Append did, as on a full disk, which may pass
}

// New returns the log that is kept in the folder. Its owner must keep other processes out.
func New(dir string) *Log { return &Log{dir: dir, rotateBytes: rotateBytes} }

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Append adds the records, all or none, and gives each an id. They are on disk within a second.
func (l *Log) Append(records ...*Record) (err error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	if *buffer, err = encode((*buffer)[:0], records); err != nil {
		return err
	}
	return l.queue.share(*buffer, l.appendEncoded)
}

func (l *Log) appendEncoded(records []byte) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	err := l.broken
	if err == nil && l.file == nil {
		err = l.resume()
	}
	if err == nil {
		err = l.write(records)
	}
	if l.failed = err != nil; l.failed {
		return fmt.Errorf("the audit log cannot be written: %w", err)
	}
	return nil
}

// write takes encoded records, one to a line.
func (l *Log) write(records []byte) error {
	head := l.head
	l.lines = l.lines[:0]
	for record := range bytes.Lines(records) {
		l.lines = head.link(l.lines, record[:len(record)-1])
	}
	if _, err := l.file.WriteAt(l.lines, l.size); err != nil {
		l.broken = l.file.Truncate(l.size) // half a line must not stay
		return err
	}
	l.head, l.size = head, l.size+int64(len(l.lines))
	l.end.offset = l.size
	if l.timer == nil {
		l.timer = time.AfterFunc(syncDelay, func() { _ = l.Sync() }) // the next Append tells of a failure
	}
	return nil
}

// Sync returns once all that was appended is on disk. Callers that come together share one flush.
func (l *Log) Sync() error {
	l.syncing.Lock()
	defer l.syncing.Unlock()
	l.mu.Lock()
	file, head, err := l.file, l.head, l.broken
	if l.timer != nil {
		l.timer.Stop()
		l.timer = nil
	}
	l.mu.Unlock()
	if err == nil && file != nil && head != l.synced {
		err = l.flush(file, head)
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	if err == nil && l.size >= l.rotateBytes {
		err = l.rotate()
	}
	if err != nil {
		l.broken = err
		return fmt.Errorf("the audit log cannot be written: %w", err)
	}
	return nil
}

func (l *Log) flush(file *os.File, head Head) error {
	if err := file.Sync(); err != nil {
		return err
	}
	open, err := file.Stat()
	if err != nil {
		return err
	}
	if named, err := os.Stat(file.Name()); err != nil || !os.SameFile(open, named) {
		return fmt.Errorf("%s was moved or removed while in use: put it back, and restart", file.Name())
	}
	l.synced = head
	return writeHead(l.dir, head)
}

// rotate leaves the next file to the next record, which can fail by itself if the disk is full.
func (l *Log) rotate() error {
	err := errors.Join(l.flush(l.file, l.head), l.file.Close())
	l.file, l.size = nil, 0
	return err
}

// Ready is why no record can be written, or nil. After a failure it tries one of its own,
// since a server that is not ready gets no request that would.
func (l *Log) Ready() error {
	if l.Writable() {
		return nil
	}
	return l.Append(recovery("records could not be written before this one, and their requests failed"))
}

func (l *Log) isClosed() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return errors.Is(l.broken, os.ErrClosed)
}

// Writable reports whether the log is whole and took the last records that it was given.
func (l *Log) Writable() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.broken == nil && !l.failed
}

// Close flushes the log. Nothing can be appended afterwards.
func (l *Log) Close() error {
	if l.isClosed() {
		return nil
	}
	err := l.Sync()
	l.syncing.Lock()
	defer l.syncing.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.file != nil {
		err = errors.Join(err, l.flush(l.file, l.head), l.file.Close())
	}
	l.file, l.size, l.broken = nil, 0, os.ErrClosed
	return err
}
