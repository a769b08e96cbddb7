package faults

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/tests/internal/program"
)

// The product "spare" changes its items with each revision, so that each also classifies the cards anew.
const enterprise = `
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users:
  - {id: admin, position: engineer, groups: plant, role: admin, clearance: secret}
  - {id: reader, position: engineer, groups: plant}
  - {id: colleague, position: engineer, groups: plant}
products: [{id: nn}, {id: spare, items: АБВГ.5%05d.001}]
rules:
  - {id: colleague, who: {user: colleague}, what: {product: nn}, allow: view}
  - {id: reader, who: {user: reader}, what: {product: %s}, allow: view}
`

// patience only catches a hang.
const patience = 2 * time.Minute

// A plant is three servers, each with its own links to a database and to that one's synchronous standby.
type plant struct {
	t                *testing.T
	binary           string
	primary, standby *postgres.Server
	database         string
	rules, files     string
	servers          [3]*server
	admin, app       string // tokens
	revisions        int
}

type server struct {
	name, dir       string
	link, toStandby *postgres.Link
	process         atomic.Pointer[program.Server]
	reads, writes   atomic.Int64 // that succeeded
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newPlant(t *testing.T, binary string) (*plant, rules) {
	p := &plant{t: t, binary: binary, primary: postgres.Start(t), rules: t.TempDir(), files: t.TempDir()}
	p.database, p.standby = p.primary.NewURL(t), p.primary.Standby(t)
	_, err := p.git("init", "--initial-branch=main")
	must(t, err)
	first, err := p.commitRules()
	must(t, err)
	for i := range p.servers {
		p.servers[i] = &server{name: fmt.Sprint("server-", i), dir: t.TempDir(), link: p.primary.Link(t), toStandby: p.standby.Link(t)}
	}
	p.start(p.servers[0]) // which makes the state
	dir, table := t.TempDir(), "designation,products,label\n"
	for card := range contested {
		table += designation(card) + ",nn,open\n"
	}
	must(t, os.WriteFile(filepath.Join(dir, "cards.csv"), []byte(table), 0o600))
	run := func(args ...string) string {
		return strings.TrimSpace(program.Run(t, dir, append(args, p.flags(p.database)...)...))
	}
	run("import", "cards.csv")
	p.admin, p.app = run("token", "create", "--user", "admin"), run("token", "create", "--app", "test")
	p.start(p.servers[1])
	p.start(p.servers[2])
	return p, first
}

// designation puts the contested cards first in a listing.
func designation(card int) string { return fmt.Sprintf("АБВГ.%06d.001", 400000+card) }

func (p *plant) flags(database string) []string {
	return []string{"--database", database, "--files", p.files, "--rules", p.rules, "--ref", "main"}
}

func (p *plant) start(s *server) {
	database := postgres.Through(p.database, s.link, s.toStandby) + "&application_name=" + s.name
	command := program.Command(p.t, s.dir, append([]string{"serve", "--listen", "127.0.0.1:0"}, p.flags(database)...)...)
	command.Path = p.binary
	process := program.Listen(p.t, command)
	s.process.Store(process)
	p.t.Cleanup(func() {
		if p.t.Failed() {
			p.t.Logf("the last troubles of %s:\n%s", s.name, troubles(process.Log()))
		}
	})
}

func troubles(log string) string {
	var lines []string
	for line := range strings.Lines(log) {
		if !strings.Contains(line, "INFO") {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines[max(0, len(lines)-20):], "")
}

func (p *plant) git(args ...string) (string, error) {
	out, err := exec.Command("git", append([]string{"-C", p.rules, "-c", "user.name=Test", "-c", "user.email=test@example.com"}, args...)...).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("git %v: %w\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out)), nil
}

// commitRules gives the reader the product and takes it away, by turns.
func (p *plant) commitRules() (r rules, err error) {
	product := []string{"nn", "spare"}[p.revisions%2]
	p.revisions++
	err = os.WriteFile(filepath.Join(p.rules, "rules.yaml"), fmt.Appendf(nil, enterprise, p.revisions, product), 0o600)
	for _, args := range [][]string{{"add", "."}, {"commit", "--message=Change"}, {"rev-parse", "HEAD"}} {
		if err == nil {
			r.revision, err = p.git(args...)
		}
	}
	r.allowReader = product == "nn"
	return r, err
}
