// Package opa runs unmodified OPA servers on loopback, for tests.
package opa

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"dopusk/tests/internal/program"
)

const module = "github.com/open-policy-agent/opa"

// binary finds the OPA of the version in go.mod where `make tools` puts it, or else builds it there.
var binary = sync.OnceValues(func() (string, error) {
	version, err := goTool(nil, "list", "-m", "-f", "{{.Version}}", module)
	if err != nil {
		return "", err
	}
	path := filepath.Join(program.Root, ".bin", "opa@"+version)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), "opa-") // another test may be building it too
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	if _, err := goTool([]string{"GOBIN=" + dir}, "install", module+"@"+version); err != nil {
		return "", err
	}
	return path, os.Rename(filepath.Join(dir, "opa"), path)
})

func goTool(env []string, args ...string) (string, error) {
	var messages strings.Builder
	command := exec.Command("go", args...)
	command.Env, command.Stderr = append(os.Environ(), env...), &messages
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%v: %w\n%s", command, err, &messages)
	}
	return strings.TrimSpace(string(out)), nil
}
