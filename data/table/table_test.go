package table_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/data/table"
)

// A result is all that a file gives.
type result struct {
	rows     [][]string // the header first
	problems []string
	notes    string
}

func read(t testing.TB, content string, options table.Options) (r result) {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "table")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	defer func() {
		if left, _ := os.ReadDir(dir); len(left) != 1 {
			t.Errorf("temporary files are left: %v", left)
		}
	}()
	options.Key, options.Scratch = []string{"designation", "обозначение"}, dir
	opened, err := table.Open(t.Context(), path, options)
	if problem, ok := errors.AsType[table.Problem](err); ok {
		return result{problems: []string{problem.Error()}}
	}
	must(t, err)
	defer opened.Close()
	r.rows = [][]string{opened.Header.Cells}
	for {
		row, err := opened.Next()
		problem, bad := errors.AsType[table.Problem](err)
		switch {
		case bad:
			r.problems = append(r.problems, problem.Error())
		case err == nil:
			r.rows = append(r.rows, row.Cells)
		case !errors.Is(err, io.EOF):
			t.Fatal(err)
		}
		if problem.Fatal || errors.Is(err, io.EOF) {
			r.notes = strings.Join(opened.Notes, "\n")
			return r
		}
	}
}

// want takes each problem by its beginning.
func (r result) want(t testing.TB, rows [][]string, problems ...string) {
	t.Helper()
	if diff := cmp.Diff(rows, r.rows); diff != "" {
		t.Errorf("rows (-want +got):\n%s", diff)
	}
	same := len(problems) == len(r.problems)
	for i := 0; same && i < len(problems); i++ {
		same = strings.HasPrefix(r.problems[i], problems[i])
	}
	if !same {
		t.Errorf("problems %q, want %q", r.problems, problems)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFold(t *testing.T) {
	for text, want := range map[string]string{
		" Децимальный\u00a0\nНОМЕР\u200b": "децимальный номер",
		"Гpиф":     "гриф", // a Latin p
		"Type Тип": "type тип",
	} {
		if got := table.Fold(text); got != want {
			t.Errorf("Fold(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestOtherKindsOfFile(t *testing.T) {
	for content, want := range map[string]string{
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":                              "the workbook is damaged",
		"\x09\x04\x06\x00\x00\x00\x10\x00":                              "this is the format of Excel 4 or older",
		zipped(t, map[string]string{"mimetype": "", "content.xml": ""}): "this is a document, not a workbook",
		zipped(t, map[string]string{"xl/workbook.bin": ""}):             "this is a binary .xlsb",
		zipped(t, map[string]string{"cards.csv": plain}):                "this is a zip archive",
		"PK\x03\x04cut":        "the workbook is damaged",
		"%PDF-1.7":             "this is a PDF",
		"\x1f\x8b\x08":         "this is a packed file",
		"\ufeff <HTML><table>": "this is a web page",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\xff\xff\xff\xff\xff\xff\xff\xff": "this is neither text nor a workbook",
		"":                         "1: the table is empty",
		"\nnumber,title\n1,2":      "2: no column is headed `designation` or `обозначение`",
		strings.Repeat("a", 9<<20): "1: the line is longer than 8 MiB",
	} {
		read(t, content, table.Options{}).want(t, nil, want)
	}
}
