package loss

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"dopusk/tests/internal/namespace"
	"dopusk/tests/internal/program"
	"dopusk/tests/loss/internal/powercut"
)

var seed = flag.Uint64("seed", 1, "picks what a power cut tears")

func mountDisk(t *testing.T) (disk *powercut.Disk, dir string) {
	dir = t.TempDir()
	disk, err := powercut.Mount(dir)
	if err != nil {
		namespace.Cannot(t, "this system allows no FUSE mount: %v", err)
	}
	t.Cleanup(func() { must(t, disk.Unmount()) })
	return disk, dir
}

// officeOn has its state on the disk, and its rules elsewhere.
func officeOn(t *testing.T, mount string) *office {
	return &office{t: t, dir: t.TempDir(), env: []string{"DOPUSK_STATE=" + filepath.Join(mount, "state")}}
}

// letSettle gives work in the background the time to reach the disk, so that it is cut too. No check depends on it.
func letSettle(disk *powercut.Disk) {
	for before := powercut.Moment(-1); before != disk.Now(); time.Sleep(500 * time.Millisecond) {
		before = disk.Now()
	}
}

// A cut is a power failure. With the tear 0 it loses all that was not synced, and with another a random part.
type cut struct {
	at   powercut.Moment
	tear int
}

// cutsAt gives for each moment the cut that loses all, and so many that tear.
func cutsAt(moments []powercut.Moment, tears int) (cuts []cut) {
	for _, at := range moments {
		for tear := range 1 + tears {
			cuts = append(cuts, cut{at, tear})
		}
	}
	return cuts
}

// afterEach runs check on a copy of what each cut leaves. Of cuts that leave the same, it takes only the latest,
// of which the most is expected.
func afterEach(t *testing.T, disk *powercut.Disk, cuts []cut, check func(o *office, at powercut.Moment)) {
	image := func(c cut) powercut.Image {
		if c.tear == 0 {
			return disk.Cut(c.at, powercut.Drop)
		}
		return disk.Cut(c.at, powercut.Tear(*seed, uint64(c.at)<<16|uint64(c.tear)))
	}
	distinct := map[[32]byte]cut{}
	for _, c := range cuts {
		if digest := image(c).Digest(); c.at >= distinct[digest].at {
			distinct[digest] = c
		}
	}
	t.Logf("seed %d: of %d sync points, %d cuts leave %d different disks", *seed, len(disk.SyncPoints()), len(cuts), len(distinct))
	for _, c := range distinct {
		t.Run(fmt.Sprintf("change %d tear %d", c.at, c.tear), func(t *testing.T) {
			t.Parallel()
			o := &office{t: t, dir: t.TempDir()}
			must(t, os.CopyFS(o.dir, image(c)))
			check(o, c.at)
		})
	}
}

// verifyAuditBeforeStart lets `audit verify` fail only for a torn end, which the next record mends.
func (o *office) verifyAuditBeforeStart() {
	logs, err := filepath.Glob(o.path("state/audit/*.jsonl"))
	must(o.t, err)
	if logs == nil {
		return
	}
	text := read(o.t, logs[len(logs)-1])
	switch p := program.Start(o.t, o.command("audit", "verify")); {
	case strings.Contains(text[:strings.LastIndex(text, "\n")+1], "\x00"):
		if p.Wait() == nil {
			o.t.Error("audit verify passes a log with a hole in it")
		}
	case text != "" && !strings.HasSuffix(text, "\n"):
		_ = p.Wait() // its words say how it ended
		expectIn(o.t, p.Log(), "as by a power cut")
	case p.Wait() != nil:
		o.t.Errorf("audit verify: %s", p.Log())
	}
}

func TestTheDiskLosesWhatWasNotSynced(t *testing.T) {
	if !inMountNamespace(t) {
		return
	}
	disk, dir := mountDisk(t)
	sync := func(name string) {
		file, err := os.Open(filepath.Join(dir, name))
		must(t, err)
		must(t, errors.Join(file.Sync(), file.Close()))
	}
	expect := func(when, want string) {
		t.Helper()
		left := map[string]string{}
		for name, file := range disk.Cut(disk.Now(), powercut.Drop).MapFS {
			left[name] = string(file.Data)
		}
		if got := fmt.Sprint(left); got != want {
			t.Errorf("%s: a cut leaves %s, want %s", when, got, want)
		}
	}
	must(t, os.Mkdir(dir+"/d", 0o700))
	write(t, dir+"/d/a", "one")
	sync("d/a")
	sync("d")
	expect("before the folder's own name is synced", "map[]")
	sync(".")
	expect("after that", "map[d: d/a:one]")
	write(t, dir+"/d/a", "two")
	write(t, dir+"/d/b", "new")
	expect("before the bytes are synced", "map[d: d/a:one]")
	sync("d")
	expect("with only a name synced", "map[d: d/a:one d/b:]")
	sync("d/b")
	must(t, os.Rename(dir+"/d/b", dir+"/d/a"))
	expect("before a rename is synced", "map[d: d/a:one d/b:new]")
	sync("d")
	must(t, os.Remove(dir+"/d/a"))
	expect("before a removal is synced", "map[d: d/a:new]")

	write(t, dir+"/long", strings.Repeat("x", 64<<10))
	sync(".")
	torn := func(seed uint64) string {
		return string(disk.Cut(disk.Now(), powercut.Tear(seed, 0)).MapFS["long"].Data)
	}
	if got := torn(1); !strings.Contains(got, "x\x00") || !strings.Contains(got, "\x00x") || got != torn(1) || got == torn(2) {
		t.Error("a tear must leave some sectors and not others, the same for one seed and not for another")
	}
}
