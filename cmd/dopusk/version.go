package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

type versionCommand struct{}

func (versionCommand) Run() error {
	_, err := fmt.Println(version())
	return err
}

// version is what Go took from git at the build: the tag, or else the commit's time and hash.
// No linker flag sets it, so `go install` gives the same as the Makefile.
func version() string {
	name := "(devel)"
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		name = build.Main.Version
	}
	return fmt.Sprintf("dopusk %s %s %s/%s", name, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
