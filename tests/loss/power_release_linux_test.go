package loss

import (
	"os"
	"path/filepath"
	"testing"

	"dopusk/tests/internal/soak"
	"dopusk/tests/loss/internal/powercut"
)

// The first start on a released state runs the migrations.
func TestPowerCutWhileAReleasedStateOpens(t *testing.T) {
	if !inMountNamespace(t) {
		return
	}
	for _, fixture := range fixtures(t, "release") {
		t.Run(fixture, func(t *testing.T) {
			dir := unpack(t, fixture)
			disk, mount := mountDisk(t)
			must(t, os.CopyFS(filepath.Join(mount, "state"), os.DirFS(filepath.Join(dir, "state"))))
			disk.SyncAll()
			o := officeOn(t, mount)
			o.serve()
			letSettle(disk)
			o.server.Stop()

			kept := readKept(t, dir)
			afterEach(t, disk, cutsAt(disk.SyncPoints(), soak.Pick(1, 3)), func(o *office, _ powercut.Moment) {
				o.verifyAuditBeforeStart()
				kept.check(o)
			})
		})
	}
}

func TestPowerCutAfterARestoreAndABackup(t *testing.T) {
	if !inMountNamespace(t) {
		return
	}
	dir := unpack(t, fixtures(t, "release")[0])
	kept := readKept(t, dir).withoutSessions()
	disk, mount := mountDisk(t)
	o := officeOn(t, mount)
	o.run("restore", filepath.Join(dir, "backup.tar"))
	restored := disk.Now()
	o.run("backup", filepath.Join(mount, "backup.tar"))

	afterEach(t, disk, cutsAt([]powercut.Moment{restored, disk.Now()}, soak.Pick(0, 2)), func(o *office, at powercut.Moment) {
		if at > restored {
			must(o.t, os.RemoveAll(o.path("state")))
			o.run("restore", "backup.tar")
		}
		kept.check(o)
	})
}
