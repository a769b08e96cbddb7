package loss

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestKilledBackupLeavesNothing(t *testing.T) {
	t.Parallel()
	o := newOffice(t, t.TempDir())
	write(t, o.path("cards.csv"), table(3000, strings.Repeat("x", 2000)))
	o.run("import", "cards.csv")
	must(t, os.Mkdir(o.path("backups"), 0o700))
	for attempt := 0; ; attempt++ {
		command := o.command("backup", "backups/backup.tar")
		must(t, command.Start())
		caught := awaitWriting(command.Process.Pid, o.path("backups"))
		_ = command.Process.Kill() // it may have ended
		if err := command.Wait(); caught && err != nil && !exists(o.path("backups/backup.tar")) {
			break
		} else if attempt == 20 {
			t.Fatal("no backup was caught while it wrote")
		}
		must(t, os.RemoveAll(o.path("backups/backup.tar")))
	}
	for _, dir := range []string{"backups", "state/.dopusk-scratch"} {
		if left, err := os.ReadDir(o.path(dir)); err != nil || len(left) > 0 {
			t.Errorf("%s has %v: %v", dir, left, err)
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// awaitWriting returns once the process has a file in the folder that is not empty, or has ended.
func awaitWriting(pid int, dir string) (caught bool) {
	for {
		open, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
		if open == nil {
			return false
		}
		for _, fd := range open {
			name, _ := os.Readlink(fd)
			if info, err := os.Stat(fd); err == nil && strings.HasPrefix(name, dir+"/") && info.Size() > 0 {
				return true
			}
		}
		time.Sleep(time.Millisecond)
	}
}
