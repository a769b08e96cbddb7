package limits

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

func aliasBomb() string {
	text := "users:\n- id: u\n  attributes:\n    a0: &a0 x\n"
	for level := range 9 {
		text += fmt.Sprintf("    a%d: &a%[1]d [%s]\n", level+1, strings.Repeat(fmt.Sprintf("*a%d,", level), 9))
	}
	return text
}

func nested(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }

func withAttribute(value string) string {
	return "users: [{id: u, position: clerk, groups: design, attributes: {a: " + value + "}}]"
}

func TestRulesPastALimit(t *testing.T) {
	for name, c := range map[string]struct{ file, text, phrase string }{
		"aliases":        {"more.yaml", aliasBomb(), "aliases expand to more than 1000000 values"},
		"nesting":        {"more.yaml", withAttribute(nested(100)), "more.yaml:1:126: values are nested more than 64 deep"},
		"brackets":       {"more.yaml", strings.Repeat("[", 8<<20), "nested more than 64 deep"},
		"dashes":         {"more.yaml", strings.Repeat("- ", 4<<20), "nested more than 64 deep"},
		"nested aliases": {"more.yaml", withAttribute("[&a " + nested(40) + ", " + strings.Replace(nested(40), "[]", "[*a]", 1) + "]"), "nested more than 64 deep"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := starter(t)
			write(t, dir, "rules/"+c.file, c.text)
			expectRefused(t, capped(t, dir, "check"), c.phrase)
		})
	}
	t.Run("size", func(t *testing.T) {
		dir := starter(t)
		write(t, dir, "rules/more.yaml", "")
		must(t, os.Truncate(filepath.Join(dir, "rules/more.yaml"), 4<<30))
		expectRefused(t, capped(t, dir, "check"), "more.yaml must be a plain file of at most 64 MiB")
	})
	t.Run("within them", func(t *testing.T) {
		dir := starter(t)
		write(t, dir, "rules/more.yaml", withAttribute(nested(50)))
		must(t, capped(t, dir, "check").Run())
	})
}

func TestTablesPastALimit(t *testing.T) {
	for name, c := range map[string]struct{ text, phrase string }{
		"designation": {"designation\n" + strings.Repeat("Я", 251), "table:2:1: the designation is longer than 250 characters"},
		"row":         {"designation,title\nX," + strings.Repeat("x", 40<<20), "8 MiB"},
		"open quote":  {"designation,title\nX,\"" + strings.Repeat("x", 40<<20), "8 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := starter(t)
			write(t, dir, "table", c.text)
			expectRefused(t, capped(t, dir, "import", "table", "--label", "open"), c.phrase)
		})
	}
	t.Run("workbook", func(t *testing.T) {
		dir := starter(t)
		write(t, dir, "table", "designation,title,label\nX,Long,open\n")
		program.Run(t, dir, "import", "table")
		write(t, dir, "table", withLongCell(t, program.Run(t, dir, "export", "--format", "xlsx"), "Long", 300))
		expectRefused(t, capped(t, dir, "import", "table"), "unpacks to more than 200 times its size")
	})
}

// withLongCell makes a word of a workbook so many mebibytes longer.
func withLongCell(t *testing.T, book, word string, mebibytes int) string {
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	must(t, err)
	var packed bytes.Buffer
	out, filler := zip.NewWriter(&packed), bytes.Repeat([]byte("x"), 1<<20)
	out.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	for _, file := range in.File {
		from, err := file.Open()
		must(t, err)
		text, err := io.ReadAll(from)
		must(t, err)
		to, err := out.Create(file.Name)
		must(t, err)
		before, after, found := bytes.Cut(text, []byte(word))
		parts := [][]byte{before}
		for i := 0; found && i < mebibytes; i++ {
			parts = append(parts, filler)
		}
		for _, part := range append(parts, after) {
			_, err := to.Write(part)
			must(t, err)
		}
	}
	must(t, out.Close())
	return packed.String()
}
