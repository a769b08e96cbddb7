package program

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of another program. Without it the test is skipped, or fails if CI is set.
func Need(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		path, err = exec.LookPath("/usr/sbin/" + name) // which only root has on the PATH
	}
	if err != nil && os.Getenv("CI") == "" {
		t.Skipf("%s is not installed", name)
	} else if err != nil {
		t.Fatal(err)
	}
	return path
}
