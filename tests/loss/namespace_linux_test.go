package loss

import (
	"fmt"
	"syscall"
	"testing"

	"dopusk/tests/internal/namespace"
	"dopusk/tests/internal/program"
)

// inMountNamespace tells whether the test is to go on. If not, it has been run again in a namespace of its own,
// where it may mount without being root, and where no mount outlives it. It then has the outcome of that run.
func inMountNamespace(t *testing.T) bool {
	if !namespace.Inside() {
		program.Build(t)
	}
	return namespace.Enter(t, syscall.CLONE_NEWNS, fmt.Sprint("-seed=", *seed))
}
