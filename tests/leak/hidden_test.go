package leak

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/google/go-cmp/cmp"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
	"dopusk/tests/internal/soak"
)

func callerOf(u *reference.User) archive.Caller { return archive.Caller{User: access.Login(u.Login)} }

func TestWhatIsHiddenChangesNoByteOfAnyAnswer(t *testing.T) {
	ways, succeeded := everyWay(t), map[string]bool{}
	for seed := range uint64(soak.Pick(3, 60)) {
		role := []reference.Role{reference.RoleUser, reference.RoleArchivist, reference.RoleAuditor}[seed%3]
		t.Run(fmt.Sprint("seed ", seed, " ", role), func(t *testing.T) {
			w := newTwins(t, seed, role, ways)
			if len(w.visible) > 1 && len(w.visible) < len(w.enterprise.Cards) && !w.differ() {
				t.Fatal("the archives do not differ")
			}
			p := &probe{twins: w, t: t, dice: rand.New(rand.NewPCG(seed, 2)), places: w.cursors(), succeeded: succeeded}
			names := routesOf(t, w.all[0].world)
			if role == reference.RoleAuditor { // who learns of every card where they review, and of none elsewhere
				names = slices.DeleteFunc(names, func(name string) bool { return routes[name].admits&(reader|auditor) == auditor })
			}
			for range 4 {
				p.dice.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
				for _, name := range names {
					p.route(name)
				}
			}
			for _, name := range names { // most values are meant to be refused, so a write may need more tries
				for try := 0; try < 20 && role == reference.RoleArchivist && routes[name].admits&archivist != 0 && !succeeded[name]; try++ {
					p.route(name)
				}
			}
		})
	}
	for name, r := range routes {
		if r.admits&(reader|archivist) != 0 && !r.recipes[0].challenging && !succeeded[name] {
			t.Errorf("%s was only ever refused, which proves nothing", name)
		}
	}
}

// A probe sends each twin the same requests in the same order, writes included.
type probe struct {
	*twins
	t         *testing.T
	dice      *rand.Rand
	places    []string
	steps     uint64
	succeeded map[string]bool
}

var nextPage = regexp.MustCompile(`(?:"next_(?:cursor|token)":|name="seen" value=)"([^"]+)"`)

func (p *probe) route(name string) {
	for _, r := range routes[name].recipes {
		c, values := r.to(name), p.values()
		for {
			filled := c.fill(func(blank string) string { return values[blank] })
			got := p.compare(filled, false)
			if routes[name].admits&reader != 0 && slices.Contains(c.blanks(), "{user}") {
				p.compare(filled, true)
			}
			p.succeeded[name] = p.succeeded[name] || got.Status < http.StatusBadRequest
			if r.undo != nil && got.Status < http.StatusBadRequest {
				p.compare(r.undo.to(name).fill(func(blank string) string { return values[blank] }), false)
			}
			next := nextPage.FindStringSubmatch(got.Body)
			if next == nil || !slices.Contains(c.blanks(), "{next}") {
				break
			}
			values["{next}"] = next[1]
		}
	}
}

// values name what is hidden about as often as what is not.
func (p *probe) values() map[string]string {
	e, first := p.enterprise, p.all[0]
	card, taken := pick(p.dice, e.Cards), "NEW-0"
	if len(p.visible) > 0 {
		// The one thing that an archivist may learn of a hidden card is that its designation is taken.
		if taken = pick(p.dice, p.visible).Designation; p.dice.IntN(2) == 0 {
			card = pick(p.dice, p.visible)
		}
	}
	product, kind := pick(p.dice, e.Products).ID, e.Classify(pick(p.dice, e.Cards))
	values := map[string]string{
		"{user}": p.user.User, "{login}": p.user.User, "{password}": password, "{action}": pick(p.dice, reference.Actions),
		"{card}": card.Designation, "{taken}": taken, "{other}": pick(p.dice, e.Cards).Designation, "{new}": fmt.Sprint("NEW-", p.steps), "{etag}": first.etag(p.user, card.Designation),
		"{word}": pick(p.dice, []string{"Блок", "пла", "power", "468", "СБ"}), "{cursor}": pick(p.dice, p.places),
		"{product}": pick(p.dice, []string{product, product, product + "x", "nn-whole", "nn-whol"}), // a slip draws a hint
		"{type}":    kind.Type, "{section}": kind.Section, "{class}": kind.Class, "{label}": pick(p.dice, e.Labels),
	}
	values["{status}"] = pick(p.dice, reference.Statuses)
	values["{inventory}"] = card.Fields["Инв. №"]
	values["{text}"] = pick(p.dice, []string{"блока питания", "деталей", "Ёлкиной", "104", strings.Join(reference.Words(card.Designation), "")})
	for _, r := range first.pending(p.admin) {
		values["{request}"] = r.ID
	}
	return values
}

func pick[T any](dice *rand.Rand, from []T) T { return from[dice.IntN(len(from))] }

// compare gives each twin the same chance, so that even ids and cookies need no mask.
func (p *probe) compare(c call, asApplication bool) site.Answer {
	p.t.Helper()
	var answers [len(p.all)]site.Answer
	p.steps += 2
	for i, one := range p.all {
		cryptotest.SetGlobalRandom(p.t, p.steps)
		one.session = one.world.session(p.user.User, one.session)
		by := cookie(one.session)
		if asApplication {
			by = bearer(one.app)
		}
		cryptotest.SetGlobalRandom(p.t, p.steps+1)
		own := c
		own.body = strings.ReplaceAll(c.body, p.all[0].revision(p.admin), one.revision(p.admin))
		answers[i] = one.do(own, by)
	}
	// A revision is a hash of all the rules, and so of the hidden products too.
	answers[2].Body = strings.ReplaceAll(answers[2].Body, p.all[2].revision(p.admin), p.all[0].revision(p.admin))
	for i, lacking := range []string{"cards", "products"} {
		if diff := cmp.Diff(answers[i], answers[i+1]); diff != "" {
			p.t.Fatalf("%v tells of the hidden %s (-with +without):\n%s", c, lacking, diff)
		}
	}
	return answers[0]
}
