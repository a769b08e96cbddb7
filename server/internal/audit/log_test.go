package audit

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// add appends n records, as one process that then stops.
func add(t *testing.T, dir string, n int) {
	l := New(dir)
	for i := range n {
		must(t, l.Append(&Record{Event: "test", Input: Input{User: fmt.Sprint("user-", i, "\n\xff", hashMember)}}))
	}
	must(t, l.Close())
}

func verify(t *testing.T, dir string, anchors Anchors) (Head, error) {
	log, err := New(dir).Read()
	must(t, err)
	heads, err := log.Verify(t.Context(), anchors)
	return append(heads, ChainHead{})[0].Head, err
}

func expect(t *testing.T, dir string, anchors Anchors, phrase string) {
	t.Helper()
	if _, err := verify(t, dir, anchors); (err == nil) != (phrase == "") || err != nil && !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want %q", err, phrase)
	}
}

func spoil(t *testing.T, dir string, change func(lines [][]byte) [][]byte) {
	path := filepath.Join(dir, "000000000001.jsonl")
	text, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, bytes.Join(change(slices.Collect(bytes.Lines(text))), nil), 0o600))
}

func TestChainCrossesRotationsAndRestarts(t *testing.T) {
	dir := t.TempDir()
	for range 3 {
		l := New(dir)
		l.rotateBytes = 2000
		var writers sync.WaitGroup
		for range 4 {
			writers.Go(func() {
				for range 10 {
					if l.Append(&Record{}, &Record{}) != nil || l.Sync() != nil {
						t.Error("a record failed")
					}
				}
			})
		}
		writers.Wait()
		must(t, l.Close())
	}
	paths, _ := recordFiles(dir)
	if head, err := verify(t, dir, Anchors{}); err != nil || head.Seq != 240 || len(paths) < 10 {
		t.Fatalf("got %v, %v in %d files", head, err, len(paths))
	}

	moved, err := readEnding(paths[0], 0)
	must(t, err)
	must(t, os.Remove(paths[0]))
	expect(t, dir, Anchors{}, "the log starts at record")
	expect(t, dir, Anchors{After: "another"}, "does not follow")
	expect(t, dir, Anchors{After: moved.head.Hash}, "")
	must(t, os.Remove(paths[5]))
	expect(t, dir, Anchors{After: moved.head.Hash}, "records were removed")
}

func TestTamperingShowsEvenAfterMoreRecords(t *testing.T) {
	for name, c := range map[string]struct {
		change     func([][]byte) [][]byte
		now, later string
	}{
		"edited": {func(l [][]byte) [][]byte {
			l[1] = bytes.Replace(l[1], []byte(`"allow":false`), []byte(`"allow":true`), 1)
			return l
		}, ".jsonl:2: the record was edited", ".jsonl:2: the record was edited"},
		"edited and hashed anew": {func(l [][]byte) [][]byte {
			head, _, _ := readLink(l[0])
			l[1] = head.link(nil, []byte(`{"event":"forged"}`))
			return l
		}, ".jsonl:3: record 3 does not follow", ".jsonl:3: record 3 does not follow"},
		"removed":      {func(l [][]byte) [][]byte { return slices.Delete(l, 1, 2) }, "record 3 stands where 2", "record 3 stands where 2"},
		"reordered":    {func(l [][]byte) [][]byte { return [][]byte{l[0], l[2], l[1], l[3]} }, "record 3 stands where 2", "record 3 stands where 2"},
		"last removed": {func(l [][]byte) [][]byte { return l[:3] }, "ends at record 3, but 4", "record 5 stands where 4"},
		"last cut":     {func(l [][]byte) [][]byte { return append(l[:3], l[3][:40]) }, ".jsonl:4: the record was edited", "record 5 stands where 4"},
		"emptied":      {func([][]byte) [][]byte { return nil }, "ends at record 0", "starts at record 5"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			add(t, dir, 4)
			expect(t, dir, Anchors{}, "")
			spoil(t, dir, c.change)
			expect(t, dir, Anchors{}, c.now)
			add(t, dir, 1)
			expect(t, dir, Anchors{}, c.later)
		})
	}
}

func TestKeptHeadFindsALogThatWasWrittenAnew(t *testing.T) {
	dir := t.TempDir()
	add(t, dir, 2)
	head, _ := verify(t, dir, Anchors{})
	add(t, dir, 2)
	expect(t, dir, Anchors{Head: head.Hash}, "")
	must(t, os.RemoveAll(dir))
	add(t, dir, 4)
	expect(t, dir, Anchors{Head: head.Hash}, "no record has the hash")
}

func TestRecoveryIsRecorded(t *testing.T) {
	for phrase, damage := range map[string]func(dir string){
		"cut short": func(dir string) {
			spoil(t, dir, func(l [][]byte) [][]byte { return append(l, []byte(`{"seq":3,"pr`)) })
		},
		"head file": func(dir string) { must(t, os.Remove(filepath.Join(dir, headName))) },
	} {
		dir := t.TempDir()
		add(t, dir, 2)
		damage(dir)
		expect(t, dir, Anchors{}, phrase)
		add(t, dir, 1)
		expect(t, dir, Anchors{}, "")
		spoil(t, dir, func(lines [][]byte) [][]byte {
			if len(lines) != 4 || !bytes.Contains(lines[2], []byte(phrase)) {
				t.Errorf("got %s", lines)
			}
			return lines
		})
	}
}

func TestRecordsOfAKilledProcessCount(t *testing.T) {
	dir := t.TempDir()
	killed := New(dir)
	must(t, killed.Append(&Record{}, &Record{}))
	killed.mu.Lock()
	killed.broken = os.ErrClosed // so that it never flushes
	killed.mu.Unlock()
	expect(t, dir, Anchors{}, "")
	add(t, dir, 1)
	if head, err := verify(t, dir, Anchors{}); err != nil || head.Seq != 3 {
		t.Errorf("got %v, %v", head, err)
	}
}

func TestLogThatCannotBeWrittenFails(t *testing.T) {
	full := t.TempDir()
	add(t, full, 1)
	l := New(full)
	must(t, l.Append(&Record{}))
	must(t, os.RemoveAll(full))
	if l.Sync() == nil || l.Append(&Record{}) == nil || l.Ready() == nil {
		t.Error("it goes on writing to a file that nobody can read")
	}

	blocked := filepath.Join(t.TempDir(), "audit")
	must(t, os.WriteFile(blocked, nil, 0o600))
	l = New(blocked)
	if l.Append(&Record{}) == nil {
		t.Error("a record was taken with nowhere to put it")
	}
	must(t, os.Remove(blocked))
	must(t, l.Append(&Record{}))
	must(t, l.Close())
}
