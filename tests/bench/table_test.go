package main

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestTable(t *testing.T) {
	many := row{name: "many"}
	for i := 200; i > 0; i-- {
		many.times = append(many.times, time.Duration(i)*8*time.Microsecond)
	}
	few := row{"few", []time.Duration{9 * time.Second, time.Second, 2500 * time.Millisecond}, 3 << 10}

	want := `| Measurement | Runs | Median | p99 | Peak memory |
|---|--:|--:|--:|--:|
| many | 200 | 800.0 µs | 1.6 ms |  |
| few | 3 | 2.5 s |  | 3 MiB |
`
	if diff := cmp.Diff(want, table{many, few}.String()); diff != "" {
		t.Error(diff)
	}
}
