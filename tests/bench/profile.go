package main

import (
	"errors"
	"os"
	"runtime/pprof"
)

// withProfile writes a CPU profile of work to path, unless that is empty.
func withProfile(path string, work func() error) error {
	if path == "" {
		return work()
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err = pprof.StartCPUProfile(file); err == nil {
		err = work()
		pprof.StopCPUProfile()
	}
	return errors.Join(err, file.Close())
}
