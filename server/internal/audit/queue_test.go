package audit

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"syscall"
	"testing"
)

func TestEachCallerGetsTheResultOfItsOwnWrite(t *testing.T) {
	const callers, each = 16, 200
	var (
		q       queue
		results sync.Map // by record
		writes  int
		all     sync.WaitGroup
	)
	write := func(records []byte) (err error) {
		runtime.Gosched() // so that others come meanwhile, even on one core
		if writes++; writes%3 == 0 {
			err = syscall.ENOSPC
		}
		for record := range bytes.Lines(records) {
			if _, again := results.LoadOrStore(string(record), err); again {
				t.Errorf("%q is written twice", record)
			}
		}
		return err
	}
	for caller := range callers {
		all.Go(func() {
			for i := range each {
				record := fmt.Sprintln(caller, i)
				got := q.share([]byte(record), write)
				result, written := results.Load(record)
				if want, _ := result.(error); !written || !errors.Is(got, want) {
					t.Errorf("%q returned %v; written: %t, with %v", record, got, written, want)
				}
			}
		})
	}
	all.Wait()
	if writes == callers*each {
		t.Error("no write was shared")
	}
}
