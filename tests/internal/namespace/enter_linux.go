package namespace

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// Cannot ends a test that this machine cannot run. It is skipped, or fails if CI is set.
func Cannot(t *testing.T, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

const inside = "TEST_HAS_A_NAMESPACE"

// Inside reports whether this is the run that [Enter] started.
func Inside() bool { return os.Getenv(inside) != "" }

// Enter tells whether the test is to go on. If not, it has been run again with the flags in a namespace of its own,
// of a kind such as [syscall.CLONE_NEWNET]. It then has the outcome of that run.
func Enter(t *testing.T, kind uintptr, flags ...string) bool {
	if Inside() {
		return true
	}
	t.Parallel()
	var out strings.Builder
	again := exec.CommandContext(t.Context(), os.Args[0], append(flags, "-test.run=^"+t.Name()+"$", "-test.v", "-test.timeout=9m")...)
	again.Env, again.Stdout, again.Stderr = append(os.Environ(), inside+"=1"), &out, &out
	again.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | kind,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}, GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	if err := again.Start(); err != nil {
		Cannot(t, "this system gives no namespace: %v", err)
	}
	err := again.Wait()
	for line := range strings.Lines(out.String()) {
		if !strings.HasPrefix(line, "=== ") && !strings.Contains(line, "--- PASS") {
			fmt.Fprint(t.Output(), line)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(out.String(), "--- SKIP") {
		Cannot(t, "it was skipped in its namespace")
	}
	return false
}
