// Package cluster tests several servers that share one PostgreSQL.
package cluster

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"dopusk/internal/testing/postgres"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const enterprise = `
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users:
  - {id: admin, position: engineer, groups: plant, role: admin}
  - {id: reader, position: engineer, groups: plant}
products: [{id: nn}, {id: stand}]
rules:
  - {id: plant-nn, who: {group: plant}, what: {product: nn}, allow: view}
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A group is a database, a folder of files and a repository of rules, for servers in this process.
type group struct {
	t *testing.T
	archive.Options
}

func newGroup(t *testing.T) *group {
	g, _ := withDatabase(t)
	return g
}

// withDatabase is for a test that reaches PostgreSQL itself.
func withDatabase(t *testing.T) (*group, *postgres.Server) {
	db := postgres.Start(t)
	g := &group{t, archive.Options{Database: db.NewURL(t), Files: t.TempDir(), Rules: t.TempDir(), Ref: "main", Serving: true}}
	git(t, g.Rules, "init", "--initial-branch=main")
	g.commit(enterprise)
	return g, db
}

func git(t *testing.T, dir string, args ...string) {
	t.Helper()
	command := exec.Command("git", append([]string{"-C", dir, "-c", "user.name=Test", "-c", "user.email=test@example.com"}, args...)...)
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("git %v: %v\n%s", args, err, out)
	}
}

func (g *group) commit(rules string) {
	g.t.Helper()
	must(g.t, os.WriteFile(filepath.Join(g.Rules, "rules.yaml"), []byte(rules), 0o600))
	git(g.t, g.Rules, "add", ".")
	git(g.t, g.Rules, "commit", "--message=Change")
}

func (g *group) start() *site.Site { return site.Start(g.t, g.Options) }
