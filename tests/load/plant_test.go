package load

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const cardsOfAKind = 300

// Each revision opens another of three kinds of card, by moving both the grant and the section that it names.
// So the rules of one revision, over the classification of another, open nothing.
var kinds = [...]string{"411", "436", "468"}

func rulesOf(revision int64) []byte {
	return fmt.Appendf(nil, `labels: [open]
positions: [{id: clerk}]
groups: [{id: plant}]
users: [{id: reader, position: clerk, groups: plant}, {id: admin, position: clerk, groups: plant, role: admin}]
sections: [{id: s%d, prefixes: ["%s"]}]
rules: [{id: r%[1]d, who: {group: plant}, what: {section: s%[1]d}, allow: view}]
`, revision, kinds[revision%3])
}

const sitePolicy = `package site
deny contains {"rule": "odd", "action": "copy", "what": "everything"} if input.context.n % 2 == 1`

type plant struct {
	*site.Site
	tally
	t                  *testing.T
	app, reader, admin string
	revisions          sync.Map // from the id to the number
}

func newPlant(t *testing.T) *plant {
	p, rules := &plant{t: t}, t.TempDir()
	if err := os.WriteFile(filepath.Join(rules, "site.rego"), []byte(sitePolicy), 0o600); err != nil {
		t.Fatal(err)
	}
	p.writeRules(rules, 0)
	p.Site = site.Start(t, archive.Options{
		Rules: rules, Serving: true, Log: slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn})),
	})
	p.importCards(0)
	p.app, p.reader, p.admin = p.App().Token, p.User("reader").Token, p.User("admin").Token
	return p
}

func (p *plant) writeRules(dir string, revision int64) {
	text, draft := rulesOf(revision), filepath.Join(dir, ".draft")
	source := bundles.Source{Files: []access.File{{Name: "rules.yaml", Data: text}, {Name: "site.rego", Data: []byte(sitePolicy)}}}
	p.revisions.Store(source.ID(), revision)
	if os.WriteFile(draft, text, 0o600) != nil || os.Rename(draft, filepath.Join(dir, "rules.yaml")) != nil {
		p.t.Error("the rules cannot be written")
	}
}

func (p *plant) changeRules(int) {
	next := p.live.Load() + 1
	p.writeRules(p.Options.Rules, next)
	for end := time.Now().Add(time.Minute); p.live.Load() < next && !p.t.Failed(); time.Sleep(20 * time.Millisecond) {
		if p.decide(0); time.Now().After(end) {
			p.t.Errorf("revision %d does not come into force", next)
		}
	}
}

// opened returns the kind that an answer's revision opens. That must be no older than what was live before the question.
func (p *plant) opened(id string, floor int64) string {
	known, _ := p.revisions.Load(id)
	revision, isKnown := known.(int64)
	if !isKnown || revision < floor {
		p.t.Errorf("got the revision %s (%v), though %d was live", id, known, floor)
	}
	for live := p.live.Load(); live < revision && !p.live.CompareAndSwap(live, revision); {
		live = p.live.Load()
	}
	return kinds[revision%3]
}

func designation(kind string, n int) string {
	return fmt.Sprintf("АБВГ.%s000.%03d", kind, n%cardsOfAKind+1)
}

func (p *plant) decide(n int) {
	var questions []string
	for _, kind := range kinds {
		questions = append(questions, fmt.Sprintf(`{"user": "reader", "action": "view", "document": %q, "context": {"n": %d}}`, designation(kind, n), n%50))
	}
	var got struct {
		Results  []struct{ Allow bool }
		Revision string
	}
	floor := p.live.Load()
	ask(p, p.app, "POST /v1/decide/batch", `{"requests": [`+strings.Join(questions, ",")+"]}", &got)
	opened := p.opened(got.Revision, floor)
	for i, result := range got.Results {
		if result.Allow != (kinds[i] == opened) {
			p.t.Errorf("got %+v, where only %s is open", got, opened)
		}
	}
}

func (p *plant) list(n int) {
	var got archive.Page
	floor := p.live.Load()
	ask(p, p.reader, "GET /v1/cards?limit=20"+[]string{"", "&q=import", "&label=open"}[n%3], "", &got)
	opened := p.opened(got.Revision, floor)
	for _, card := range got.Cards {
		if !strings.HasPrefix(card.Designation, "АБВГ."+opened) || card.Title != got.Cards[0].Title {
			p.t.Errorf("got %+v after %q, where only %s is open", card, got.Cards[0].Title, opened)
		}
	}
	if got.Total != cardsOfAKind || len(got.Cards) != 20 {
		p.t.Errorf("got %d cards of %d", len(got.Cards), got.Total)
	}
}

func (p *plant) count(int) {
	var got map[string][]archive.Facet
	if ask(p, p.reader, "GET /v1/facets", "", &got); len(got["section"]) != 1 || got["section"][0].Count != cardsOfAKind {
		p.t.Errorf("got the sections %v", got["section"])
	}
}

func (p *plant) browse(n int) {
	p.do(p.admin, []string{"GET /?page=3", "GET /metrics", "GET /bundles/dopusk.tar.gz", "GET /admin/rules", "GET /v1/who?action=view&document=X"}[n%5], "")
}

func (p *plant) writeCards(n int) {
	card := fmt.Sprint("/v1/cards/NEW-", n)
	p.do(p.admin, "POST /v1/cards", fmt.Sprintf(`{"designation": "NEW-%d"}`, n))
	p.do(p.admin, "PUT "+card+"/files/a.txt", card)
	p.do(p.admin, "PATCH "+card, `{"title": "Edited"}`)
	p.do(p.admin, "GET "+card+"/files/a.txt", "")
	p.do(p.admin, "DELETE "+card, "")
}

func (p *plant) importCards(n int) {
	table := "designation,title,label\n"
	for i := range len(kinds) * cardsOfAKind {
		table += fmt.Sprintf("%s,Import %d,open\n", designation(kinds[i/cardsOfAKind], i), n)
	}
	if report, err := p.Import(p.t.Context(), strings.NewReader(table), archive.ImportOptions{}, nil); err != nil || !report.Accepted {
		p.t.Errorf("import: %v %v", err, report.Problems)
	}
	time.Sleep(300 * time.Millisecond) // or the other writers would seldom get the lock
}
