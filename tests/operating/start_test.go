package operating

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/minio/minio-go/v7"

	"dopusk/internal/testing/postgres"
	"dopusk/internal/testing/s3"
	"dopusk/tests/internal/program"
)

// A guarded database lets its owner in only by SCRAM.
type guarded struct {
	*postgres.Database        // as the superuser
	query              string // of a URL that leads there
}

func newGuarded(t *testing.T, password string) guarded {
	db := postgres.Start(t).Create(t, "archive", "")
	var hba string
	must(t, db.QueryRow(t.Context(), "SHOW hba_file").Scan(&hba))
	must(t, os.WriteFile(hba, []byte("local all test trust\nlocal all all scram-sha-256\n"), 0o600))
	_, err := db.Exec(t.Context(), "CREATE ROLE dopusk LOGIN PASSWORD '"+password+"'; ALTER DATABASE archive OWNER TO dopusk; SELECT pg_reload_conf()")
	must(t, err)
	return guarded{db, "?port=5432&host=" + url.QueryEscape(db.Config().Host)}
}

// url takes the password as it is to be written.
func (g guarded) url(password string) string {
	return "postgres://dopusk:" + password + "@/archive" + g.query
}

// content is every row of the schema dopusk, or nothing if there is no such schema.
func (g guarded) content(t *testing.T) (all string) {
	must(t, g.QueryRow(t.Context(), `SELECT coalesce(min(schema_to_xml(nspname, false, false, '')::text), '')
		FROM pg_namespace WHERE nspname = 'dopusk'`).Scan(&all))
	return all
}

// refuses wants one line from a server and from a command, and nothing left in their folders.
func (p plant) refuses(want string) {
	p.t.Helper()
	for _, args := range []string{"serve --listen 127.0.0.1:0", "token create --app cad"} {
		dir := p.t.TempDir()
		process := program.Start(p.t, p.command(dir, strings.Fields(args)...))
		err, said := process.Wait(), process.Log()
		if err == nil || strings.Count(said, "\n") != 1 || strings.Count(said, want) != 1 {
			p.t.Errorf("%s: %v, want one line with %q:\n%s", args, err, want, said)
		}
		if left, _ := filepath.Glob(filepath.Join(dir, "*")); left != nil {
			p.t.Errorf("%s left %v after: %s", args, left, said)
		}
	}
}

func TestAMissingBucketSaysSoInOneLineAndWritesNothing(t *testing.T) {
	t.Parallel()
	store, db := s3.Start(t), newGuarded(t, "right")
	p := newPlant(t, db.url("right")).with(store.Env()...)
	p.with("DOPUSK_FILES=s3://missing/dopusk").refuses("bucket missing")
	p = p.with("DOPUSK_FILES=s3://" + s3.Bucket + "/new")
	p.with("AWS_SECRET_ACCESS_KEY=wrong").refuses("refuses the keys")
	p.with("DOPUSK_DATABASE=" + db.url("wrong")).refuses("password authentication failed")

	if made, err := store.Client.BucketExists(t.Context(), "missing"); made || err != nil || db.content(t) != "" {
		t.Errorf("the bucket was made (%v, %v), or the schema: %s", made, err, db.content(t))
	}
	for object := range store.Client.ListObjects(t.Context(), s3.Bucket, minio.ListObjectsOptions{Prefix: "new", Recursive: true}) {
		t.Errorf("%s was written: %v", object.Key, object.Err)
	}
}

func TestABadStartSaysWhyInOneLineAndWritesNothing(t *testing.T) {
	t.Parallel()
	db, files := newGuarded(t, "right"), t.TempDir()
	p, nobody := newPlant(t, db.url("right")).with("DOPUSK_FILES="+files), freeAddress(t)
	for address, want := range map[string]string{
		"db/archive":                                     "--database is not a PostgreSQL URL",
		"postgres://127.0.0.1:port/archive":              "--database is not a PostgreSQL URL",
		db.url("wrong"):                                  `password authentication failed for user "dopusk"`,
		"postgres://dopusk@" + nobody + "/archive":       "connection refused",
		"postgres://dopusk:right@/missing" + db.query:    `database "missing" does not exist`,
		"postgres://" + nobody + "?sslrootcert=lost.pem": "lost.pem",
	} {
		p.with("DOPUSK_DATABASE=" + address).refuses(want)
	}
	if left, _ := os.ReadDir(files); len(left) > 0 || db.content(t) != "" {
		t.Errorf("something was written: %v %s", left, db.content(t))
	}

	p.run("token", "create", "--app", "cad")
	_, err := db.Exec(t.Context(), "UPDATE dopusk.head SET schema = 1000")
	must(t, err)
	before := db.content(t)
	p.refuses("version 1000 of the schema")
	if db.content(t) != before {
		t.Error("a newer schema was written to")
	}
}
