package audit

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"os"
	"slices"
)

// A Spool is a log whose lines are on their way to another place.
type Spool struct{ *Log }

// OpenSpool mends what a power cut has torn, so that no line is read which would then be taken back.
// A file is closed at about fileBytes, or at the usual size if that is 0.
func OpenSpool(dir string, fileBytes int64) (Spool, error) {
	l := &Log{dir: dir, rotateBytes: cmp.Or(fileBytes, rotateBytes)}
	l.mu.Lock()
	defer l.mu.Unlock()
	return Spool{l}, l.resume()
}

// A Mark is a place between two lines. The zero Mark comes before all.
type Mark struct {
	path   string
	offset int64
}

// Before reports whether lines may lie between the two.
func (m Mark) Before(other Mark) bool {
	return m.path < other.path || m.path == other.path && m.offset < other.offset
}

// InFileOf reports whether the two are in one file.
func (m Mark) InFileOf(other Mark) bool { return m.path == other.path }

// End comes after all that was appended.
func (s Spool) End() Mark {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.end
}

// Lines are some of a spool's, and the place after them.
type Lines struct {
	Text []byte
	End  Mark
}

// Between gives the lines in blocks.
func (s Spool) Between(from, to Mark) iter.Seq2[Lines, error] {
	return func(yield func(Lines, error) bool) {
		paths := []string{to.path}
		if from.path != to.path {
			var err error
			if paths, err = recordFiles(s.dir); err != nil {
				yield(Lines{}, err)
				return
			}
		}
		for _, path := range paths {
			at, file := Mark{path, 0}, logFile{path: path, size: wholeFile}
			if path == from.path {
				at = from
			}
			if path == to.path {
				file.size = to.offset
			}
			if at.Before(from) || !at.Before(to) {
				continue
			}
			for text, err := range file.blocks(context.Background(), at.offset) {
				if at.offset += int64(len(text)); !yield(Lines{text, at}, err) {
					return
				}
			}
		}
	}
}

// After finds the lines that belong after the head of a copy of the chain. Some before them may be lost to both.
// They do not follow if the copy has a record that the spool has not, in the part of the chain that the spool has.
func (s Spool) After(head Head, end Mark) (next Mark, follows bool, err error) {
	first, own := true, []byte(hashMember+head.Hash+lineEnd)
	for lines, err := range s.Between(Mark{}, end) {
		if err != nil {
			return next, false, err
		}
		start, prev, _ := readLink(lines.Text[:bytes.IndexByte(lines.Text, '\n')+1])
		if first && (head.Seq == 0 || start.Seq > head.Seq+1 || prev == head.Hash) {
			return Mark{}, true, nil
		}
		if _, rest, found := bytes.Cut(lines.Text, own); found {
			return Mark{lines.End.path, lines.End.offset - int64(len(rest))}, true, nil
		}
		first = false
	}
	return Mark{}, head.Seq == 0, nil
}

// Period passes the blocks that may have the spool's records.
func (s Spool) Period() (Sieve, error) {
	period := Sieve{From: math.MaxInt64, To: math.MinInt64}
	for lines, err := range s.Between(Mark{}, s.End()) {
		if err != nil {
			return period, err
		}
		summary := Summarize(lines.Text)
		period.From, period.To = min(period.From, summary.Oldest), max(period.To, summary.Newest)
	}
	return period, nil
}

// Forget removes the files before the mark's, but for the last of them: the other place may yet lose what it has.
func (s Spool) Forget(shipped Mark) error {
	paths, err := recordFiles(s.dir)
	for _, path := range paths[:max(0, slices.Index(paths, shipped.path)-1)] {
		err = errors.Join(err, os.Remove(path))
	}
	return err
}

// Adopt appends, after a record that says why, those of another spool's records whose hashes are not kept elsewhere.
func (s Spool) Adopt(other Spool, kept map[string]bool, why string) error {
	if err := s.Append(recovery(why)); err != nil {
		return err
	}
	for lines, err := range other.Between(Mark{}, other.End()) {
		var records []byte
		for line := range bytes.Lines(lines.Text) {
			own, prev, intact := readLink(line)
			if !intact {
				records, _ = recovery("a damaged line of that chain is kept here: " + string(line)).appendLine(records) // it has no caller's JSON
			} else if !kept[own.Hash] {
				_, members, _ := bytes.Cut(line[:bytes.LastIndex(line, []byte(hashMember))], []byte(`"prev":"`+prev+`",`))
				records = append(append(append(records, '{'), members...), "}\n"...)
			}
		}
		if err = cmp.Or(err, s.appendEncoded(records)); err != nil {
			return err
		}
	}
	return s.Sync()
}
