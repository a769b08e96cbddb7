package loss

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"dopusk/tests/internal/program"
)

// cannot ends a test that this machine cannot run. It is skipped, or fails if CI is set.
func cannot(t *testing.T, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// inMountNamespace tells whether the test is to go on. If not, it has been run again in a namespace of its own,
// where it may mount without being root, and where no mount outlives it. It then has the outcome of that run.
func inMountNamespace(t *testing.T) bool {
	const inside = "TEST_HAS_A_MOUNT_NAMESPACE"
	if os.Getenv(inside) != "" {
		return true
	}
	t.Parallel()
	program.Build(t)
	var out strings.Builder
	again := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v", "-test.timeout=9m", fmt.Sprint("-seed=", *seed))
	again.Env, again.Stdout, again.Stderr = append(os.Environ(), inside+"=1"), &out, &out
	again.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}, GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	if err := again.Start(); err != nil {
		cannot(t, "this system gives no mount namespace: %v", err)
	}
	err := again.Wait()
	for line := range strings.Lines(out.String()) {
		if !strings.HasPrefix(line, "=== ") && !strings.Contains(line, "--- PASS") {
			fmt.Fprint(t.Output(), line)
		}
	}
	must(t, err)
	if strings.Contains(out.String(), "--- SKIP") {
		cannot(t, "it was skipped in its namespace")
	}
	return false
}
