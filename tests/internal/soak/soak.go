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

// Only skips a test that has no short form.
func Only(t *testing.T) {
	t.Helper()
	if !long {
		t.Skip("too slow for every run: `make soak` runs it")
	}
}
