package auditlog

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"dopusk/internal/testing/postgres"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
	"dopusk/server/internal/stores/storetest"
)

func TestChains(t *testing.T) {
	database := postgres.Start(t)
	for name, test := range map[string]func(*site){
		"are searched as one, also after a backup": searchedAsOne,
		"commands share one":                       commandsShareOne,
		"small writes become blocks":               smallWritesBecomeBlocks,
		"outlive a kill and a cut link":            outliveAKill,
		"are shipped again after a restore":        shippedAgain,
		"show a gap":                               showAGap,
		"do not fork with a copied folder":         copiesDoNotFork,
		"show tampering":                           showTampering,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(newSite(t, database))
		})
	}
}

type site struct {
	*testing.T
	database *postgres.Server
	url      string
	pool     pg.Pool
}

func newSite(t *testing.T, database *postgres.Server) *site {
	s := &site{T: t, database: database, url: database.NewURL(t)}
	s.pool = s.connect(s.url)
	schema, err := os.ReadFile("../schema/1/5-audit.sql")
	s.must(err)
	s.exec("CREATE SCHEMA dopusk;" + string(schema))
	return s
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) connect(url string) pg.Pool {
	config, err := pg.Parse(url, "")
	s.must(err)
	pool, err := config.Open(4)
	s.must(err)
	s.Cleanup(pool.Close)
	return pool
}

func (s *site) exec(sql string) {
	s.Helper()
	_, err := s.pool.Exec(s.Context(), sql)
	s.must(err)
}

// open gives a command's log if there is no spool.
func (s *site) open(spool string) stores.Audit { return s.openWith(s.pool, Options{Spool: spool}) }

func (s *site) openWith(pool pg.Pool, o Options) stores.Audit {
	o.Name, o.Log = "Archive_1.example:/var/lib/dopusk", slog.New(slog.DiscardHandler)
	log, err := Open(s.Context(), pool, o)
	s.must(err)
	s.Cleanup(func() { s.must(log.Close()) })
	return log
}

func (s *site) write(log stores.Audit, events ...string) {
	s.Helper()
	for _, event := range events {
		s.must(errors.Join(log.Append(&audit.Record{Event: event, Timestamp: time.Now()}), log.Sync()))
	}
}

func (s *site) read() stores.AuditReader {
	log, err := tables{s.pool}.Read()
	s.must(err)
	return log
}

func (s *site) events(log stores.AuditReader) (events []string) {
	s.must(log.Find(s.Context(), audit.Query{}, func(line audit.Line) error {
		var r audit.Record
		err := json.Unmarshal(line.Text, &r)
		events = append(events, r.Event)
		return err
	}))
	return events
}

// expect takes the lengths of the chains in any order.
func (s *site) expect(events string, lengths ...uint64) []audit.ChainHead {
	s.Helper()
	heads, err := s.read().Verify(s.Context(), audit.Anchors{})
	s.must(err)
	var got []uint64
	for _, head := range heads {
		got = append(got, head.Seq)
	}
	slices.Sort(got)
	if shown := strings.Join(s.events(s.read()), " "); !slices.Equal(got, lengths) || events != "" && shown != events {
		s.Fatalf("got chains of %v with %.200s; want %v with %s", got, shown, lengths, events)
	}
	return heads
}

func (s *site) fails(anchors audit.Anchors, phrase string) string {
	s.Helper()
	_, err := s.read().Verify(s.Context(), anchors)
	if err == nil || !strings.Contains(err.Error(), phrase) {
		s.Fatalf("got %v, want %q", err, phrase)
	}
	return err.Error()
}

// keep returns a way back to this moment.
func (s *site) keep() (goBack func()) {
	var save, restore string
	for _, table := range []string{"audit_chains", "audit_blocks", "audit_pieces"} {
		save += fmt.Sprintf("CREATE TABLE %s AS TABLE dopusk.%[1]s;", table)
		restore += fmt.Sprintf("DELETE FROM dopusk.%s; INSERT INTO dopusk.%[1]s TABLE %[1]s;", table)
	}
	s.exec(save)
	return func() { s.exec(restore) }
}

type folderLog struct{ *audit.Log }

func (l folderLog) Read() (stores.AuditReader, error) { return l.Log.Read() }

func searchedAsOne(s *site) {
	storetest.FillAudit(s.T, s.open(s.TempDir()), 1)
	command := s.open("")
	storetest.FillAudit(s.T, command, 2)
	storetest.SearchAudit(s.T, command)
	heads, err := s.read().Verify(s.Context(), audit.Anchors{})
	s.must(err)

	dir := s.TempDir()
	s.must(s.read().Files(func(name string, content io.Reader) error {
		text, err := io.ReadAll(content)
		if !audit.IsFileName(name) {
			s.Errorf("a restore would refuse %s", name)
		}
		return errors.Join(err, os.WriteFile(filepath.Join(dir, name), text, 0o600))
	}))
	folder := folderLog{audit.New(dir)}
	s.write(folder, "restore")
	storetest.SearchAudit(s.T, folder)
	s.must(folder.Close())

	other := newSite(s.T, s.database)
	other.write(other.open(""), "early")
	for range 2 {
		s.must(pgx.BeginFunc(s.Context(), other.pool, func(tx pgx.Tx) error { return LoadIn(s.Context(), other.pool, tx, dir) }))
	}
	inFolder, err := folder.Read()
	s.must(err)
	for chains, log := range map[int]stores.AuditReader{3: inFolder, 4: other.read()} {
		got, err := log.Verify(s.Context(), audit.Anchors{Head: heads[0].Hash + "," + heads[1].Hash})
		if err != nil || len(got) != chains {
			s.Errorf("got %v, %v; want %d chains", got, err, chains)
		}
	}
}

func commandsShareOne(s *site) {
	var commands errgroup.Group
	for range 4 {
		log := s.open("")
		commands.Go(func() (err error) {
			for range 35 {
				err = errors.Join(err, log.Append(&audit.Record{Event: "a"}, &audit.Record{Event: "b"}))
			}
			return err
		})
	}
	s.must(commands.Wait())
	s.expect(strings.TrimSpace(strings.Repeat("a b ", 140)), 280)
}

func smallWritesBecomeBlocks(s *site) {
	log := s.open(s.TempDir())
	s.write(log, "first")
	early := s.read()
	s.write(log, slices.Repeat([]string{"copy"}, 40)...)
	s.must(log.Close())
	var rows int
	s.must(s.pool.QueryRow(s.Context(), `SELECT (SELECT count(*) FROM dopusk.audit_blocks) + (SELECT count(*) FROM dopusk.audit_pieces)`).Scan(&rows))
	if seen := s.events(early); rows != 1 || len(seen) != 1 {
		s.Errorf("%d rows; an early reader sees %v", rows, seen)
	}
	s.expect("", 41)
}

func copyOf(s *site, dir string) string {
	to := s.TempDir()
	s.must(os.CopyFS(to, os.DirFS(dir)))
	return to
}

func outliveAKill(s *site) {
	link, spool := s.database.Link(s.T), s.TempDir()
	log := s.openWith(s.connect(postgres.Through(s.url, link)), Options{Spool: spool})
	s.write(log, "a")
	link.Cut()
	s.must(log.Append(&audit.Record{Event: "b"}))
	if err := log.Sync(); !errors.Is(err, stores.ErrUnsure) {
		s.Fatalf("got %v", err)
	}
	link.Mend()
	s.write(log, "c")
	link.Cut()
	s.must(log.Append(&audit.Record{Event: "d"}))
	killed := copyOf(s, spool)
	s.expect("a b c", 3)
	s.write(s.open(killed), "e")
	s.expect("a b c d e", 5)
}

func shippedAgain(s *site) {
	log := s.open(s.TempDir())
	s.write(log, "a")
	goBack := s.keep()
	s.write(log, "b", "c")
	goBack()
	s.write(log, "d")
	s.expect("a b c d", 4)
	s.exec("DELETE FROM dopusk.audit_chains; DELETE FROM dopusk.audit_pieces")
	_, err := log.Read() // with nothing new
	s.must(err)
	s.expect("a b c d", 4)
}

func showAGap(s *site) {
	spool := s.TempDir()
	log := s.openWith(s.pool, Options{Spool: spool, fileBytes: 1})
	s.write(log, "a")
	goBack := s.keep()
	s.write(log, "b", "c", "d", "e")
	if left, _ := filepath.Glob(spool + "/*/*.jsonl"); len(left) != 2 {
		s.Errorf("the spool has %v", left)
	}
	goBack()
	s.write(log, "f")
	after := regexp.MustCompile(`--after (\w+)`).FindStringSubmatch(s.fails(audit.Anchors{}, "records 2 to 3 are missing"))[1]
	if heads, err := s.read().Verify(s.Context(), audit.Anchors{After: after}); err != nil || heads[0].Seq != 6 {
		s.Errorf("got %v, %v", heads, err)
	}
}

func copiesDoNotFork(s *site) {
	spool := s.TempDir()
	original := s.open(spool)
	blank := copyOf(s, spool)
	s.write(original, "a", "b")
	behind := copyOf(s, spool)
	s.write(original, "c")
	twin := s.open(copyOf(s, spool))
	s.write(twin, "d")
	s.write(original, "e")
	s.write(twin, "f")
	s.expect("a b c d e recovery f", 2, 5)

	s.write(s.open(behind), "g") // as after a power cut
	s.write(s.open(blank), "h")
	s.write(s.open(s.TempDir()), "i") // a lost folder
	events := slices.DeleteFunc(s.events(s.read()), func(event string) bool { return event == "recovery" })
	if s.expect("", 1, 2, 2, 2, 5); strings.Join(events, "") != "abcdefghi" {
		s.Errorf("got %v", events)
	}
}

func showTampering(s *site) {
	s.write(s.open(s.TempDir()), "a", "b", "c")
	s.write(s.open(""), "d")
	head := s.expect("a b c d", 1, 3)[1]
	goBack := s.keep()
	for sql, phrase := range map[string]string{
		`DELETE FROM dopusk.audit_pieces WHERE first = 2`:                head.Chain + ":2: records 2 to 2 are missing",
		`DELETE FROM dopusk.audit_pieces WHERE first = 3`:                head.Chain + ": the log ends at record 2, but 3",
		`UPDATE dopusk.audit_chains SET sealed = 1 WHERE seq = 3`:        "records 1 to 1 are missing",
		`UPDATE dopusk.audit_chains SET hash = 'other' WHERE seq = 3`:    "record 3 is not the one that was written",
		`UPDATE dopusk.audit_pieces SET lines = 'noise' WHERE first = 2`: "damaged in the database",
		`DELETE FROM dopusk.audit_chains WHERE name LIKE 'server-%'`:     "no record has the hash",
	} {
		s.exec(sql)
		s.fails(audit.Anchors{Head: head.Hash}, phrase)
		goBack()
	}
}
