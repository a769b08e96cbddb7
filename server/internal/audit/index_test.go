package audit

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestTheIndexIsOnlyACache(t *testing.T) {
	dir := t.TempDir()
	write := func(from int) {
		l := New(dir)
		must(t, l.Append(decisions(from, 5000)...))
		must(t, l.Close())
	}
	count := func(user string, want, wantGarbled int) {
		t.Helper()
		log, err := New(dir).Read()
		must(t, err)
		found := map[bool]int{}
		must(t, log.Find(t.Context(), Query{Filter: Filter{User: user}}, func(line Line) error {
			found[line.Garbled]++
			return nil
		}))
		if found[false] != want || found[true] != wantGarbled {
			t.Fatalf("%s: got %v", user, found)
		}
	}
	write(0)
	count("user-0", 1000, 0)
	cache := filepath.Join(dir, indexFolder, recordsFile(1)+".gob")
	first, err := os.ReadFile(cache)
	must(t, err)
	write(5000)
	count("user-7", 1000, 0)

	damaged := bytes.Clone(first)
	clear(damaged[200 : len(damaged)-200])
	for _, stored := range [][]byte{first, damaged, first[:100], nil} {
		must(t, os.WriteFile(cache, stored, 0o600))
		count("user-0", 1000, 0)
	}

	spoil(t, dir, func(lines [][]byte) [][]byte { // the index still fits the file's end
		lines[3] = bytes.Replace(lines[3], []byte("user-0"), []byte("user-X"), 1)
		return lines
	})
	expect(t, dir, Anchors{}, ".jsonl:4: the record was edited")

	must(t, os.Remove(filepath.Join(dir, recordsFile(1))))
	must(t, os.Remove(filepath.Join(dir, headName)))
	write(20_000)
	write(25_000)
	write(30_000)
	count("user-20", 1000, 0) // another log under the same name
	spoil(t, dir, func(lines [][]byte) [][]byte { return append([][]byte{[]byte("noise\n")}, lines...) })
	count("nobody", 0, 1)
	count("nobody", 0, 1)
}
