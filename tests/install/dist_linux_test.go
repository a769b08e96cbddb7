package install_test

import (
	"debug/pe"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
	"dopusk/tests/internal/soak"
)

func TestDistHasEveryTarget(t *testing.T) {
	soak.Only(t) // each target compiles OPA anew
	dist := makeDist(t)
	for _, arch := range []string{"amd64", "arm64"} {
		checkStatic(t, filepath.Join(dist, "dopusk_"+fileVersion+"_linux_"+arch), arch)
		deb, root := "dopusk_"+debVersion+"_"+arch+".deb", t.TempDir()
		if got := run(t, in(dist, "dpkg-deb", "--field", deb, "Architecture")); got != arch+"\n" {
			t.Errorf("%s is for %s", deb, got)
		}
		run(t, in(dist, "dpkg-deb", "--extract", deb, root))
		checkStatic(t, filepath.Join(root, "usr/bin/dopusk"), arch)
	}
	windows, err := pe.Open(filepath.Join(dist, "dopusk_"+fileVersion+"_windows_amd64.exe"))
	must(t, err)
	defer windows.Close()
	if windows.Machine != pe.IMAGE_FILE_MACHINE_AMD64 {
		t.Errorf("the Windows binary is for machine %#x", windows.Machine)
	}
}

// makeDist returns the folder dist of a fresh clone, with its checksums checked.
func makeDist(t *testing.T, variables ...string) string {
	t.Helper()
	for _, name := range []string{"make", "bash", "dpkg-deb"} {
		program.Need(t, name)
	}
	dist := filepath.Join(clone(t), "dist")
	run(t, in(filepath.Dir(dist), "make", append([]string{"dist"}, variables...)...))
	files, err := os.ReadDir(dist)
	must(t, err)
	if checked := run(t, in(dist, "sha256sum", "--check", "SHA256SUMS")); strings.Count(checked, "\n") != len(files)-1 {
		t.Errorf("the checksums cover only\n%sof %v", checked, files)
	}
	return dist
}
