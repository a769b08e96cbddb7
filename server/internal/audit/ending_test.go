package audit

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

// holed has five records, of which so many were flushed, and a hole in the fourth.
func holed(t *testing.T, flushed int) (dir string) {
	dir = t.TempDir()
	add(t, dir, flushed)
	head, err := os.ReadFile(filepath.Join(dir, headName))
	must(t, err)
	add(t, dir, 5-flushed)
	must(t, os.WriteFile(filepath.Join(dir, headName), head, 0o600))
	spoil(t, dir, func(lines [][]byte) [][]byte {
		clear(lines[3][20:40])
		return lines
	})
	return dir
}

func TestHoleAfterTheLastFlushIsMendedAndItsTextKept(t *testing.T) {
	dir := holed(t, 3)
	add(t, dir, 1)
	expect(t, dir, Anchors{}, "")
	spoil(t, dir, func(lines [][]byte) [][]byte {
		if len(lines) != 5 || !bytes.Contains(lines[3], []byte("power cut")) || !bytes.Contains(lines[3], []byte(`{\"seq\":5,`)) {
			t.Errorf("got %s", lines)
		}
		return lines
	})
}

func TestHoleInAFlushedRecordStaysDamage(t *testing.T) {
	dir := holed(t, 4)
	add(t, dir, 1)
	expect(t, dir, Anchors{}, "was edited")
}

func TestTornEndOfAFullFileIsMended(t *testing.T) {
	dir := t.TempDir()
	add(t, dir, 2)
	spoil(t, dir, func(lines [][]byte) [][]byte { return append(lines, []byte(`{"seq":3,"pr`)) })
	l := New(dir)
	l.rotateBytes = 100
	must(t, l.Append(&Record{}))
	must(t, l.Close())
	expect(t, dir, Anchors{}, "")
}
