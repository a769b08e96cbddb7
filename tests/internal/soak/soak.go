// Package soak lets one test serve both a quick run and `make soak`.
package soak

import (
	"os"
	"testing"
)

var long = os.Getenv("DOPUSK_SOAK") != ""

// Pick returns full under `make soak`, and else short.
func Pick[T any](short, full T) T {
	if long {
		return full
	}
	return short
}

// Seeds is [Pick] for a suite that `make test` runs once more on a shared state, where one seed must do.
func Seeds(short, full uint64) uint64 {
	if os.Getenv("DOPUSK_TEST_STATE") != "" {
		short = 1
	}
	return Pick(short, full)
}

// Only skips a test that has no short form.
func Only(t *testing.T) {
	t.Helper()
	if !long {
		t.Skip("too slow for every run: `make soak` runs it")
	}
}
