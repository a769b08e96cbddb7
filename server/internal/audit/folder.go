package audit

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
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

// Chains that came from a shared state lie beside the folder's own. Their files have the chain's name and a dot in front.
var fileName = regexp.MustCompile(`^(?:([a-z][a-z0-9-]{0,99})\.)?(?:head|(\d{12})\.jsonl)$`)

// IsFileName reports whether the log's folder may have a file of that name.
func IsFileName(name string) bool { return fileName.MatchString(name) }

func prefixOf(chain string) string {
	if chain == "" {
		return ""
	}
	return chain + "."
}

func recordsFile(first uint64) string { return fmt.Sprintf("%012d.jsonl", first) }

// chainFiles returns each chain's files of records, in order.
func chainFiles(dir string) (map[string][]string, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	chains := map[string][]string{}
	for _, entry := range entries {
		if parts := fileName.FindStringSubmatch(entry.Name()); parts != nil {
			paths := chains[parts[1]]
			if parts[2] != "" {
				paths = append(paths, filepath.Join(dir, entry.Name()))
			}
			chains[parts[1]] = paths
		}
	}
	return chains, err
}

// recordFiles are those of the folder's own chain.
func recordFiles(dir string) ([]string, error) {
	chains, err := chainFiles(dir)
	return chains[""], err
}

// firstIn is the number in the name of a file of records.
func firstIn(path string) uint64 {
	first, _ := strconv.ParseUint(fileName.FindStringSubmatch(filepath.Base(path))[2], 10, 64) // it is all digits
	return first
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
func readHead(dir, chain string) (head Head, found bool) {
	text, _ := os.ReadFile(filepath.Join(dir, prefixOf(chain)+headName))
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
	kept, found := readHead(l.dir, "")
	flushed := kept.Seq
	if !found {
		flushed = math.MaxUint64 // any record may have been
	}
	var last string
	var end ending
	if len(paths) > 0 {
		last = paths[len(paths)-1]
		if end, err = readEnding(last, flushed); err != nil {
			return err
		}
	}
	if l.head = kept; end.head.Seq > kept.Seq { // they were written, and the process died before it noted so
		l.head = end.head
	}
	path, size := filepath.Join(l.dir, recordsFile(l.head.Seq+1)), int64(0)
	if last != "" && (end.size < l.rotateBytes || end.isCut || path <= last) {
		path, size = last, end.size
	} else if last != "" { // while the new file is empty, only the head says where the chain goes on
		if err := syncFile(last); err != nil {
			return err
		}
		kept = l.head
	}
	if err := l.secureHead(kept); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	if end.isCut { // synced, or another power cut could mix the old bytes with the new
		err = errors.Join(file.Truncate(size), file.Sync())
	}
	if err == nil && path != last {
		err = files.SyncFolders(l.dir)
	}
	if err != nil {
		return errors.Join(err, file.Close())
	}
	l.file, l.size, l.end = file, size, Mark{path, size}
	switch {
	case end.torn != "":
		return l.note("the last line was cut short, as by a power cut, and is kept here: " + end.torn)
	case !found && end.head.Seq > 0:
		return l.note("the head file was missing, so nothing shows that no record was removed before this one")
	}
	return nil
}

// secureHead puts the head on disk before any record, since records without one look tampered with.
// Later heads are not synced: one that lags is harmless.
func (l *Log) secureHead(head Head) error {
	if err := writeHead(l.dir, head); err != nil {
		return err
	}
	return errors.Join(syncFile(filepath.Join(l.dir, headName)), files.SyncFolders(l.dir, filepath.Dir(l.dir)))
}

func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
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
