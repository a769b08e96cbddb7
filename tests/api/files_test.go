package api

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func filePath(designation, name string) string {
	return cardPath(designation) + "/files/" + url.PathEscape(name)
}

func upload(designation, name, content string) call {
	return call{http.MethodPut, filePath(designation, name), content}
}

func TestFileKeepsItsVersions(t *testing.T) {
	smirnova, path := serve(t, "", oneCard).User("smirnova"), filePath(drawing, "лист 1.pdf")
	large := strings.Repeat("0123456789", 1<<20) // more than a JSON body may be
	expect(t, upload(drawing, "лист 1.pdf", "first").by(smirnova), http.StatusCreated, `"name":"лист 1.pdf"`, `"by":"smirnova"`)
	for range 2 {
		expect(t, upload(drawing, "лист 1.pdf", large).by(smirnova), http.StatusOK, `"version":2`)
	}
	if smirnova.Get(path).Body != large || smirnova.Get(path+"?version=1").Body != "first" {
		t.Error("a version has another content")
	}
	expect(t, smirnova.Do(http.MethodGet, path, "", "Range", "bytes=3-5"), http.StatusPartialContent, "345")
	expectProblem(t, smirnova, get(path+"?version=3"), http.StatusNotFound, "1 to 2")
	expectProblem(t, smirnova, get(path+"?version=last"), http.StatusBadRequest, "`version`")
	expect(t, remove(path).by(smirnova), http.StatusNoContent)
	expectProblem(t, smirnova, get(path), http.StatusNotFound, "no such file")
}

func TestBytesGoOnlyToThoseWhoMayCopy(t *testing.T) {
	s := serve(t, plantViewsNN+"  - {id: ivanov, who: {user: ivanov}, what: everything, allow: copy}\n", oneCard+"X-1,nn,secret\n")
	for _, designation := range []string{drawing, "X-1"} {
		expect(t, upload(designation, "a.pdf", "bytes").by(s.User("orlova")), http.StatusCreated)
	}
	expect(t, s.App().Get(filePath(drawing, "a.pdf")+"?user=ivanov"), http.StatusOK, "bytes")
	expectProblem(t, s.User("petrov"), get(filePath(drawing, "a.pdf")), http.StatusForbidden, "may not copy")
	hidden, ivanov := get(filePath("X-1", "a.pdf")), s.User("ivanov")
	expectSame(t, hidden, expect(t, hidden.by(ivanov), http.StatusNotFound), ivanov.Get(filePath("X-2", "a.pdf")))
}

func TestFileNameStaysText(t *testing.T) {
	s := serve(t, "", oneCard)
	smirnova := s.User("smirnova")
	for _, name := range []string{"../../catalog.db", `..\a`, "..", "a\r\nX: y", "a\u202efdp.exe", strings.Repeat("я", 256)} {
		expectProblem(t, smirnova, upload(drawing, name, "x"), http.StatusBadRequest, "name")
	}
	const name = `чертёж "1"; 100%<b>.html`
	expect(t, upload(drawing, name, "<script>").by(smirnova), http.StatusCreated)
	header := smirnova.Get(filePath(drawing, name)).Header
	if kind, parameters, _ := mime.ParseMediaType(header.Get("Content-Disposition")); kind != "attachment" || parameters["filename"] != name ||
		header.Get("Content-Type") != "application/octet-stream" {
		t.Errorf("got the headers %v", header)
	}
	if stored := storedFiles(s); len(stored) != 1 || strings.Contains(stored[0], "html") {
		t.Errorf("the state has the files %q", stored)
	}
}

// storedFiles lists the contents, each of which lies in a folder.
func storedFiles(s *site.Site) (names []string) {
	root := os.DirFS(cmp.Or(s.Options.Files, filepath.Join(s.Options.State, "files")))
	_ = fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error { // an error shows as a lack
		if err == nil && !entry.IsDir() && strings.Contains(name, "/") {
			names = append(names, name)
		}
		return err
	})
	return names
}

type readFunc func([]byte) (int, error)

func (f readFunc) Read(p []byte) (int, error) { return f(p) }

func TestUploadThatFailsLeavesNothing(t *testing.T) {
	s := serve(t, "", oneCard)
	orlova := s.User("orlova")
	for want, ending := range map[error]io.Reader{
		io.ErrUnexpectedEOF: iotest.ErrReader(io.ErrUnexpectedEOF),
		archive.ErrNotFound: readFunc(func([]byte) (int, error) { // the right is lost on the way
			relabel(drawing, "secret").by(orlova)
			return 0, io.EOF
		}),
	} {
		relabel(drawing, "open").by(orlova)
		_, _, err := s.PutFile(t.Context(), archive.Caller{User: "smirnova"}, archive.Target{Designation: drawing}, "a", io.MultiReader(strings.NewReader("half"), ending))
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
		expect(t, orlova.Get(cardPath(drawing)), http.StatusOK, `"files":[]`)
		if left, _ := filepath.Glob(filepath.Join(s.Options.State, "[.f]*", "*")); left != nil { // in the scratch folder and among the files
			t.Errorf("it left %q", left)
		}
		if left := storedFiles(s); left != nil {
			t.Errorf("it stored %q", left)
		}
	}
}

func TestDamagedBackupRestoresNothing(t *testing.T) {
	s := serve(t, "", oneCard)
	expect(t, upload(drawing, "a", "the content").by(s.User("smirnova")), http.StatusCreated)
	var backup bytes.Buffer
	if _, err := s.Backup(t.Context(), &backup, nil); err != nil {
		t.Fatal(err)
	}
	whole, state := backup.String(), t.TempDir()
	for phrase, spoilt := range map[string]string{
		"not a backup":                      "",
		"cut short or damaged":              whole[:len(whole)/2],
		`it lacks ` + drawing:               whole[:strings.LastIndex(whole, "files/")],
		"does not have its hash":            strings.Replace(whole, "the content", "the cantent", 1),
		"catalog.db does not have its hash": strings.Replace(whole, `"log_start"`, `"log_stort"`, 1),
		"use the newer dopusk":              strings.Replace(whole, `"format":3`, `"format":9`, 1),
	} {
		if _, err := archive.Restore(t.Context(), state, strings.NewReader(spoilt)); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	if _, err := archive.Restore(t.Context(), state, &backup); err != nil {
		t.Fatal(err)
	}
	restored := site.Start(t, archive.Options{Rules: s.Options.Rules, State: state})
	expect(t, restored.User("smirnova").Get(filePath(drawing, "a")), http.StatusOK, "the content")
}
