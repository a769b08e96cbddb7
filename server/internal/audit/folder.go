package audit

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"dopusk/data/files"
)

// The folder has files of records, each named by the number of its first, and the head as it was last
// flushed. Without that, a log that lost its last records would look whole.
const headName, headLayout = "head", "%020d %64s\n"

var recordsName = regexp.MustCompile(`^\d{12}\.jsonl$`)

// IsFileName reports whether the log's folder may have a file of that name.
func IsFileName(name string) bool { return name == headName || recordsName.MatchString(name) }

func recordFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var paths []string
	for _, entry := range entries {
		if recordsName.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths, err
}

// writeHead writes in place: the text has one length, and fits in a sector.
func writeHead(dir string, head Head) error {
	file, err := os.OpenFile(filepath.Join(dir, headName), os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, headLayout, head.Seq, head.Hash)
	return errors.Join(err, file.Close())
}

// readHead takes a garbled file for a missing one.
func readHead(dir string) (head Head, found bool) {
	text, _ := os.ReadFile(filepath.Join(dir, headName))
	seq, hash, _ := strings.Cut(string(text), " ")
	number, err := strconv.ParseUint(seq, 10, 64)
	if err != nil {
		return head, false
	}
	return Head{number, strings.TrimSpace(hash)}, true
}

// resume opens the file that the next record belongs in. It hides no damage: the chain goes on from
// the kept head if records are missing, and what it finds amiss becomes a record.
func (l *Log) resume() error {
	if err := os.MkdirAll(l.dir, 0o700); err != nil {
		return err
	}
	paths, err := recordFiles(l.dir)
	if err != nil {
		return err
	}
	kept, found := readHead(l.dir)
	var end ending
	if len(paths) > 0 {
		if end, err = readEnding(paths[len(paths)-1]); err != nil {
			return err
		}
	}
	if l.head = kept; end.head.Seq > kept.Seq { // they were written, and the process died before it noted so
		l.head = end.head
	}
	path, size := filepath.Join(l.dir, fmt.Sprintf("%012d.jsonl", l.head.Seq+1)), int64(0)
	if len(paths) > 0 && (end.size < l.rotateBytes || path <= paths[len(paths)-1]) {
		path, size = paths[len(paths)-1], end.size
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Truncate(size), writeHead(l.dir, kept), files.SyncFolders(l.dir, filepath.Dir(l.dir))); err != nil {
		return errors.Join(err, file.Close())
	}
	l.file, l.size = file, size
	switch {
	case end.torn != "":
		return l.note("the last line was cut short, as by a power cut, and is kept here: " + end.torn)
	case !found && end.head.Seq > 0:
		return l.note("the head file was missing, so nothing shows that no record was removed before this one")
	}
	return nil
}

func recovery(text string) *Record {
	return &Record{ID: newID(), Timestamp: time.Now().UTC(), Event: "recovery", Path: "dopusk/recovery", Result: Result{Error: text}, Labels: Labels{"dopusk"}}
}

func (l *Log) note(text string) error {
	record, err := recovery(text).appendLine(nil)
	if err != nil {
		return err
	}
	return l.write(record)
}

// An ending is how a file of records ends.
type ending struct {
	head Head   // of its last intact line
	size int64  // of its whole lines
	torn string // what follows those
}

func readEnding(path string) (end ending, err error) {
	text, err := os.ReadFile(path)
	whole := text[:bytes.LastIndexByte(text, '\n')+1]
	end.size, end.torn = int64(len(whole)), string(bytes.Trim(text[len(whole):], "\x00"))
	for len(whole) > 0 {
		start := bytes.LastIndexByte(whole[:len(whole)-1], '\n') + 1
		if err := checkFormat(whole[start:]); err != nil {
			return end, fmt.Errorf("%s: %w", path, err)
		}
		if head, _, intact := readLink(whole[start:]); intact {
			end.head = head
			break
		}
		whole = whole[:start]
	}
	return end, err
}
