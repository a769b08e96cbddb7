package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

type writes []string

func (w *writes) Write(p []byte) (int, error) {
	*w = append(*w, string(p))
	return len(p), nil
}

func TestLogLinesShareWritesAndNoneIsLeftBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got writes
		w := &logWriter{to: &got}
		after := func(pause time.Duration, lines []string, want ...string) {
			t.Helper()
			for _, line := range lines {
				fmt.Fprint(w, line)
			}
			time.Sleep(pause)
			synctest.Wait()
			if !slices.Equal(got, want) {
				t.Errorf("got %.20q, want %.20q", got, want)
			}
			got = nil
		}
		long := strings.Repeat("x", logBatch)
		after(0, []string{"a", "b", "c"}, "a")
		after(logDelay, nil, "bc")
		after(0, []string{"d", long, "e"}, "d"+long)
		after(2*logDelay, nil, "e")
		after(0, []string{"f", "g"}, "f")
		w.flush()
		after(0, nil, "g")
		after(logDelay, nil)
	})
}
