package loss

import (
	"io"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"dopusk/tests/internal/namespace"
)

// smallDisk mounts a file system of its own for the state.
func smallDisk(t *testing.T) (dir string) {
	dir = t.TempDir()
	must(t, os.Mkdir(dir+"/state", 0o700))
	if err := syscall.Mount("tmpfs", dir+"/state", "tmpfs", 0, "size=96m"); err != nil {
		namespace.Cannot(t, "this system allows no mount: %v", err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(dir+"/state", syscall.MNT_DETACH) })
	return dir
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
	if !inMountNamespace(t) {
		return
	}
	const advice, question = "free some room", `{"action": "view", "document": "АБВГ.436000.001 СБ"}`
	o, file := newOffice(t, smallDisk(t)), cardPath(numbered(0))+"/files/"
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
	o.fails("suspend bob", "bob is suspended")

	must(t, os.Remove(o.path("state/ballast")))
	expectIn(t, o.run("explain", "bob", "view", numbered(0)), `"bob" is suspended`)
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
