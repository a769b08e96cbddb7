package loss

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/internal/testing/postgres"
	"dopusk/internal/testing/s3"
	"dopusk/tests/internal/program"
)

// sharedOffice has no rules of its own, and so goes by those in its database.
func sharedOffice(t *testing.T, database, files string, env ...string) *office {
	return &office{t: t, dir: t.TempDir(), env: append([]string{"DOPUSK_DATABASE=" + database, "DOPUSK_FILES=" + files, "DOPUSK_RULES=rules", "DOPUSK_REF=main"}, env...)}
}

func countIn(t *testing.T, database, from string) (count int) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), database)
	must(t, err)
	defer conn.Close(t.Context())
	must(t, conn.QueryRow(t.Context(), "SELECT count(*) FROM "+from).Scan(&count))
	return count
}

func TestASiteMovesBetweenTheKindsOfState(t *testing.T) {
	t.Parallel()
	server := postgres.Start(t)
	for _, fixture := range fixtures(t, "release") {
		t.Run(fixture, func(t *testing.T) {
			dir, database := unpack(t, fixture), server.NewURL(t)
			kept, backup := readKept(t, dir).withoutSessions(), filepath.Join(dir, "backup.tar")
			first := sharedOffice(t, database, t.TempDir())
			whole := read(t, backup)
			write(t, first.path("cut.tar"), whole[:len(whole)-3000])
			first.fails("restore cut.tar", "nothing was restored", "cut short")
			if written := countIn(t, database, "dopusk.card_rows") + countIn(t, database, "dopusk.blobs"); written > 0 {
				t.Fatalf("a backup that is cut short left %d rows", written)
			}

			first.run("restore", backup)
			if all, classified := countIn(t, database, "dopusk.cards"), countIn(t, database, "dopusk.cards WHERE type <> ''"); all != len(cardsIn(t, kept.Export)) || classified == 0 {
				t.Errorf("dopusk.cards has %d cards, of which %d have a type", all, classified)
			}
			first.fails("restore "+backup, "the database has data")
			first.run("backup", "moved.tar")

			for _, o := range []*office{{t: t, dir: t.TempDir()}, sharedOffice(t, server.NewURL(t), t.TempDir())} {
				o.run("restore", first.path("moved.tar"))
				kept.check(o)
			}
			kept.check(first)
		})
	}
}

// The rules that last served may lack a product that a later import gave to cards. A server could not start on those.
func TestRulesThatDoNotFitTheCardsAreNotRestored(t *testing.T) {
	t.Parallel()
	database := postgres.Start(t).NewURL(t)
	from := newOffice(t, t.TempDir())
	from.serve()
	from.server.Stop()
	write(t, from.path("rules/later.yaml"), "products: [{id: later}]\n")
	from.pipe("designation,label,products\n"+numbered(1)+",open,later\n", "import", "-")
	from.run("backup", "backup.tar")

	from.env = []string{"DOPUSK_DATABASE=" + database, "DOPUSK_FILES=" + t.TempDir(), "DOPUSK_STATE=" + t.TempDir()}
	restore := program.Start(t, from.command("restore", "backup.tar"))
	must(t, restore.Wait())
	expectIn(t, restore.Log(), "no rules are restored", "later", "Restored 1 card and 0 files")
	expectIn(t, from.run("export"), numbered(1))
	if got := countIn(t, database, "dopusk.cards WHERE type <> '' AND products = '{later}'"); got != 1 {
		t.Errorf("%d cards are classified", got)
	}
}

func TestASiteInS3(t *testing.T) {
	t.Parallel()
	database, bucket := postgres.Start(t).NewURL(t), s3.Start(t)
	from := newOffice(t, t.TempDir())
	from.pipe(table(3, "Plate"), "import", "-")
	from.serve()
	for n := range 3 {
		from.expect(http.StatusCreated, http.MethodPut, cardPath(numbered(n))+"/files/a.txt", "the text of "+numbered(n))
	}
	from.run("backup", "backup.tar")
	from.server.Stop()

	var takeOver atomic.Pointer[func(*http.Request) bool]
	forward := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: bucket.Address})
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if drops := takeOver.Load(); drops != nil && (*drops)(r) {
			panic(http.ErrAbortHandler)
		}
		forward.ServeHTTP(w, r)
	}))
	defer proxy.Close()
	o := sharedOffice(t, database, bucket.NewURL(), append(bucket.Env(), "AWS_ENDPOINT_URL_S3="+proxy.URL)...)
	o.token = from.token

	var puts atomic.Int32
	halfway := make(chan struct{})
	takeOver.Store(new(func(r *http.Request) bool {
		if r.Method != http.MethodPut || !strings.Contains(r.URL.Path, "/files/") || puts.Add(1) != 3 {
			return false
		}
		halfway <- struct{}{}
		<-halfway
		return true
	}))
	restore := program.Start(t, o.command("restore", from.path("backup.tar")))
	select {
	case <-halfway:
	case <-time.After(time.Minute):
		t.Fatalf("the restore copies no files:\n%s", restore.Log())
	}
	restore.Kill()
	close(halfway)
	for _, line := range []string{"serve --listen 127.0.0.1:0", "export", "backup half.tar", "verify --prune"} {
		o.fails(line, "was cut short")
	}
	o.run("restore", from.path("backup.tar"))

	o.serve()
	file := cardPath(numbered(0)) + "/files/a.txt"
	expectIn(t, o.expect(http.StatusOK, http.MethodGet, file, "").Body, "the text of "+numbered(0))
	o.expect(http.StatusNoContent, http.MethodDelete, cardPath(numbered(1)), "")
	must(t, os.Mkdir(o.path("scans"), 0o700))
	write(t, o.path("scans/"+numbered(2)+".txt"), "attached")
	o.run("attach", "scans")
	expectIn(t, o.run("verify", "--prune"), "2 cards", "3 files")
	if got := countIn(t, database, "dopusk.blobs"); got != 3 {
		t.Errorf("%d contents are left", got)
	}
	o.expect(http.StatusCreated, http.MethodPut, cardPath(numbered(0))+"/files/b.txt", "after the prune")

	takeOver.Store(new(func(*http.Request) bool { return true }))
	o.expect(http.StatusServiceUnavailable, http.MethodGet, file, "")
	o.expect(http.StatusServiceUnavailable, http.MethodPut, file, "a new version")
	o.fails("verify", "cannot be reached")
	o.server.Stop()
	o.serve()
	o.expect(http.StatusOK, http.MethodGet, cardPath(numbered(0)), "")
	o.expect(http.StatusOK, http.MethodGet, "/readyz", "")
	takeOver.Store(nil)
	o.expect(http.StatusOK, http.MethodGet, file, "")
	o.server.Stop()

	o.run("backup", "back.tar")
	back := &office{t: t, dir: t.TempDir()}
	back.run("restore", o.path("back.tar"))
	expectIn(t, back.run("verify"), "2 cards", "4 files")
}
