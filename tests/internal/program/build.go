// Package program builds the real dopusk binary and runs it, for tests.
package program

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// Root is the project's top folder. It is found before any test can change the working one.
var Root = func() string {
	dir, _ := os.Getwd() // on failure, whatever is looked for below it is missing
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "cmd", "dopusk")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}()

// Build returns the path of cmd/dopusk, which is built once in a test process.
func Build(t testing.TB) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// build puts the program in .bin, beside the tools, where the tests of the next package find it linked already.
var build = sync.OnceValues(func() (string, error) {
	if err := NoteSources(); err != nil {
		return "", err
	}
	path := filepath.Join(Root, ".bin", "dopusk")
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), "dopusk-") // another test may be building or running it
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	fresh := filepath.Join(dir, "dopusk")
	_ = os.Link(path, fresh) // go leaves alone a program that is up to date
	command := exec.Command("go", "build", "-buildvcs=false", "-o", fresh, "./cmd/dopusk")
	command.Dir = Root
	if out, err := command.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%v: %w\n%s", command, err, out)
	}
	return path, os.Rename(fresh, path)
})

// NoteSources lists the project's folders, so that `go test` does not reuse a result once a file in them has changed.
func NoteSources() error {
	return filepath.WalkDir(Root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != Root && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return err
	})
}
