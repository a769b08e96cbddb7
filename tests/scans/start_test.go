// Package scans checks, with the real program, who waits for PDFium.
package scans

import (
	"errors"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/data/example"
	"dopusk/tests/internal/program"
)

const rules = `
labels: [open]
positions: [{id: engineer}]
groups: [{id: plant}]
users: [{id: admin, position: engineer, groups: plant, role: admin}]
`

func TestServerWithAPDFIsReadyBeforeAReaderComes(t *testing.T) {
	dir := t.TempDir()
	if err := errors.Join(os.Mkdir(filepath.Join(dir, "rules"), 0o700), os.WriteFile(filepath.Join(dir, "rules/rules.yaml"), []byte(rules), 0o600)); err != nil {
		t.Fatal(err)
	}
	folders := []string{"--rules", "rules", "--state", "state"}
	token := strings.TrimSpace(program.Run(t, dir, append([]string{"token", "create", "--user", "admin"}, folders...)...))
	server := program.Serve(t, dir, folders...)
	restart := func() {
		server.Stop()
		server = program.Serve(t, dir, folders...)
	}
	call := func(method, path, body string) {
		t.Helper()
		request, _ := http.NewRequestWithContext(t.Context(), method, server.URL+"/v1/cards"+path, strings.NewReader(body)) // the address is good
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		if answer, err := io.ReadAll(response.Body); err != nil || response.StatusCode >= 300 {
			t.Fatalf("%s: %s, %v: %.200s", path, response.Status, err, answer)
		}
	}
	folder := filepath.Join(dir, "state", ".dopusk-code")
	code := func() fs.FileInfo {
		paths, _ := filepath.Glob(filepath.Join(folder, "*", "*[0-9a-f]")) // the pattern is good, and leaves out a .tmp
		if len(paths) != 1 {
			return nil
		}
		info, _ := os.Stat(paths[0])
		return info
	}

	call(http.MethodPost, "", `{"designation": "X-1"}`)
	call(http.MethodPut, "/X-1/files/text.pdf", "only its name is a PDF's")
	restart()
	call(http.MethodGet, "/X-1/files/text.pdf/pages/1", "")
	files := example.Files()
	call(http.MethodPut, "/X-1/files/real.pdf", string(files[slices.IndexFunc(files, func(f example.File) bool { return strings.HasSuffix(f.Name, ".pdf") })].Content))
	if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a server that started with no PDF has compiled PDFium: %v", err)
	}

	restart()
	for deadline := time.Now().Add(5 * time.Minute); code() == nil; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("PDFium is not compiled unasked")
		}
	}
	compiled := code()

	restart()
	call(http.MethodGet, "/X-1/files/real.pdf/pages/1", "")
	if now := code(); now == nil || !now.ModTime().Equal(compiled.ModTime()) {
		t.Error("PDFium was compiled again")
	}
}
