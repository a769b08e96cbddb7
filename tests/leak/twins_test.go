package leak

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/cryptotest"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
)

// twins are archives that one user must be unable to tell apart.
type twins struct {
	onlyKnown   bool // the form of a request offers only the products of the user's cards
	user, admin archive.Caller
	enterprise  *reference.Enterprise // of the first
	visible     []reference.Card

	// The first has everything. The second lacks the hidden cards, and the third has other hidden products too.
	all [3]*twin
}

type twin struct {
	*world
	app, session string
}

func newTwins(t *testing.T, seed uint64, role reference.Role, ways server.SignIn) *twins {
	e := random.Enterprise(seed, now)
	user := &e.Users[1]
	user.Role, user.Clearance = role, e.Labels[len(e.Labels)-2]
	e.Rules = append(e.Rules, reference.Rule{ID: "some", What: reference.What{Class: []string{"design"}}, Allow: reference.Ladder[seed%3]})
	if role == reference.RoleArchivist { // a denial of everything would leave no write to try
		e.Rules = slices.DeleteFunc(e.Rules, func(r reference.Rule) bool {
			alone := *e
			alone.Rules = []reference.Rule{r}
			return len(reference.NewEvaluator(&alone).Listing(user.Login, reference.ActionEdit, reference.Filter{}, e.Date(now))) == 0
		})
	}
	known := len(e.Products)
	addSecretProducts(e, user.Login)

	w := &twins{user: callerOf(user), admin: callerOf(&e.Users[0]), enterprise: e, onlyKnown: seed%2 == 0}
	sees := reference.NewEvaluator(e).Listing(user.Login, reference.ActionCard, reference.Filter{}, e.Date(now))
	w.visible = slices.DeleteFunc(slices.Clone(e.Cards), func(c reference.Card) bool { return !slices.Contains(sees, c.Designation) })
	bare := *e
	bare.Cards = w.visible
	for i, one := range []*reference.Enterprise{e, &bare, withOtherSecrets(bare, known)} {
		w.all[i] = w.open(t, one, ways)
	}
	return w
}

// addSecretProducts adds a whole and a part that give and take nothing, but touch all that a product can.
func addSecretProducts(e *reference.Enterprise, chief string) {
	top := e.Labels[len(e.Labels)-1]
	e.Products[0].Parts = append(e.Products[0].Parts, "nn-part")
	e.Products = append(e.Products,
		reference.Product{ID: "nn-whole", Name: "Изделие nn", Label: top, Chief: chief, Parts: []string{e.Products[1].ID}, Items: []string{e.Cards[1].Base}},
		reference.Product{ID: "nn-part", Label: top, Chief: chief})
	for i := 0; i < len(e.Cards); i += 2 {
		e.Cards[i].Products = append(e.Cards[i].Products, "nn-whole")
	}
}

// withOtherSecrets drops the products after the known ones. The other hidden ones may carry rules, so it renames them.
func withOtherSecrets(e reference.Enterprise, known int) *reference.Enterprise {
	ids := map[string]string{}
	e.Products, e.Rules, e.Cards = slices.Clone(e.Products[:known]), slices.Clone(e.Rules), slices.Clone(e.Cards)
	for i, p := range e.Products {
		if ids[p.ID] = p.ID; p.Label == e.Labels[len(e.Labels)-1] {
			ids[p.ID], e.Products[i].Name = fmt.Sprint("0-other-", i), "Другое"
		}
	}
	renamed := func(old []string) (kept []string) {
		for _, id := range old {
			if ids[id] != "" {
				kept = append(kept, ids[id])
			}
		}
		return kept
	}
	for i, p := range e.Products {
		e.Products[i].ID, e.Products[i].Parts = ids[p.ID], renamed(p.Parts)
	}
	for i, r := range e.Rules {
		e.Rules[i].What.Product = renamed(r.What.Product)
	}
	for i, c := range e.Cards {
		e.Cards[i].Products = renamed(c.Products)
	}
	return &e
}

func (w *twins) open(t *testing.T, e *reference.Enterprise, ways server.SignIn) *twin {
	rules, path := t.TempDir(), filepath.Join(t.TempDir(), "cards.csv")
	must(t, e.WriteRules(rules))
	if w.onlyKnown {
		must(t, os.WriteFile(filepath.Join(rules, "asking.yaml"), []byte("requests: {products: known}"), 0o600))
	}
	must(t, e.WriteCards(path))
	table, err := os.ReadFile(path)
	must(t, err)
	one := &twin{world: open(t, archive.Options{Rules: rules}, ways)}
	one.Fill(table)
	for _, card := range e.Cards { // those with a file are in a later segment of the index than the rest
		if len(card.Designation)%3 > 0 {
			one.attach(w.admin, card.Designation, "The text of "+card.Designation)
		}
	}
	cryptotest.SetGlobalRandom(t, 0)
	one.app = one.token(archive.Caller{App: "test"})
	must(t, one.SetPassword(t.Context(), w.user.User, password))
	return one
}

// cursors leads to every place in the whole catalog, hidden ones included.
func (w *twins) cursors() (all []string) {
	for q := (archive.Query{Limit: 1}); ; {
		page, err := w.all[0].List(w.all[0].t.Context(), w.admin, q)
		must(w.all[0].t, err)
		if page.NextCursor == nil {
			return all
		}
		all, q.Cursor = append(all, *page.NextCursor), *page.NextCursor
	}
}

// differ proves that the comparison can fail: an admin tells all three apart.
func (w *twins) differ() bool {
	var seen []string
	for _, one := range w.all {
		seen = append(seen, one.do(call{http.MethodGet, recipe{path: "/v1/facets"}}, bearer(one.token(w.admin))).Body)
	}
	return len(slices.Compact(seen)) == len(w.all)
}
