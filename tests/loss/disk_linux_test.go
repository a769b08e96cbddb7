package loss

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"dopusk/tests/internal/program"
)

// smallDisk mounts a file system of its own for the state, and tells whether the test is to go on.
// That takes a mount namespace, so the test is run again in one.
func smallDisk(t *testing.T) (dir string, isMounted bool) {
	const inside = "TEST_HAS_A_MOUNT_NAMESPACE"
	if os.Getenv(inside) == "" {
		program.Build(t)
		again := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=5m")
		again.Env, again.Stdout, again.Stderr = append(os.Environ(), inside+"=1"), t.Output(), t.Output()
		again.SysProcAttr = &syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
			UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}, GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
		}
		if err := again.Start(); err != nil {
			t.Skipf("this system gives no mount namespace: %v", err)
		}
		must(t, again.Wait())
		return "", false
	}
	dir = t.TempDir()
	must(t, os.Mkdir(dir+"/state", 0o700))
	if err := syscall.Mount("tmpfs", dir+"/state", "tmpfs", 0, "size=96m"); err != nil {
		t.Skipf("this system allows no mount: %v", err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(dir+"/state", syscall.MNT_DETACH) })
	return dir, true
}

// fill takes all of the disk but so many bytes.
func (o *office) fill(spare int64) {
	ballast, err := os.Create(o.path("state/ballast"))
	must(o.t, err)
	zeros, err := os.Open("/dev/zero")
	must(o.t, err)
	defer zeros.Close()
	size, _ := io.Copy(ballast, zeros) // it ends when the disk is full
	must(o.t, ballast.Truncate(size-spare))
	must(o.t, ballast.Close())
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	dir, isMounted := smallDisk(t)
	if !isMounted {
		return
	}
	const advice, question = "free some room", `{"action": "view", "document": "АБВГ.436000.001 СБ"}`
	o, file := newOffice(t, dir), cardPath(numbered(0))+"/files/"
	write(t, o.path("few.csv"), table(100, "Few"))
	write(t, o.path("many.csv"), table(6000, strings.Repeat("x", 2000))) // 12 MB, which an import keeps four times
	o.run("import", "few.csv")
	o.serve()
	o.expect(http.StatusCreated, http.MethodPut, file+"kept.txt", "Kept")
	before := o.run("export")

	// What does not fit is refused, and leaves the room that decisions need for their records.
	for _, spare := range []int64{1 << 20, 20 << 20, 30 << 20, 42 << 20} {
		o.fill(spare)
		o.fails("import many.csv", advice)
		expectIn(t, o.expect(http.StatusInternalServerError, http.MethodPut, file+"big.txt", strings.Repeat("x", int(spare)+1<<16)).Body, "disk is full")
		for range 100 {
			o.expect(http.StatusOK, http.MethodPost, "/v1/decide", question)
		}
	}

	o.fill(0)
	for range 100 { // the audit log's last block has some room
		o.try(http.MethodPost, "/v1/decide", question)
	}
	expectIn(t, o.expect(http.StatusInternalServerError, http.MethodPost, "/v1/decide", question).Body, "allowed nothing", "disk is full")
	expectIn(t, o.expect(http.StatusInternalServerError, http.MethodPost, "/v1/cards", `{"designation": "NEW"}`).Body, "disk is full")
	expectIn(t, o.expect(http.StatusInternalServerError, http.MethodGet, "/", "").Body, "disk is full")
	o.try(http.MethodGet, "/readyz", "") // its own record is shorter, and may be the last that fits
	o.try(http.MethodPost, "/v1/decide", question)
	o.expect(http.StatusServiceUnavailable, http.MethodGet, "/readyz", "")
	o.fails("backup backup.tar", advice)
	o.fails("token create --app cad", advice)

	must(t, os.Remove(o.path("state/ballast")))
	o.expect(http.StatusOK, http.MethodGet, "/readyz", "")
	o.expect(http.StatusOK, http.MethodPost, "/v1/decide", question)
	o.server.Stop()
	o.fill(0)
	o.fails("import many.csv", advice)

	must(t, os.Remove(o.path("state/ballast")))
	expectIn(t, o.run("verify"), "100 cards and 1 file")
	o.run("audit", "verify")
	if o.run("export") != before {
		t.Error("the cards have changed")
	}
	expectIn(t, o.run("import", "many.csv"), "5900 new")
}
