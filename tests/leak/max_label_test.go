package leak

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
	"dopusk/tests/internal/soak"
)

// The tokens act for the admin, whom nothing else bounds.
func TestCardsAboveATokensHighestLabelChangeNoByteOfAnyAnswer(t *testing.T) {
	ways := everyWay(t)
	for seed := range soak.Seeds(2, 30) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			e := random.Enterprise(seed, now)
			highest, bare := len(e.Labels)-2, *e
			bare.Cards = slices.DeleteFunc(slices.Clone(e.Cards), func(c reference.Card) bool { return slices.Index(e.Labels, c.Label) > highest })
			w := &twins{user: callerOf(&e.Users[0]), admin: callerOf(&e.Users[0]), enterprise: e, visible: bare.Cards}
			w.all[0], w.all[1] = w.open(t, e, ways), w.open(t, &bare, ways)
			owner := []archive.Caller{{App: "capped"}, w.admin}[seed%2]
			var tokens [2]string
			for i := range tokens {
				var err error
				tokens[i], err = w.all[i].CreateLimitedToken(t.Context(), owner, archive.TokenLimits{MaxLabel: e.Labels[highest]})
				must(t, err)
			}
			count := func(token string) int {
				return site.Decode[struct{ Total int }](t, w.all[0].do(query("user="+w.user.User).to("GET /v1/cards"), bearer(token))).Total
			}
			if got, all := count(tokens[0]), count(w.all[0].app); got != len(bare.Cards) || all <= got {
				t.Fatalf("the token lists %d cards of %d, want %d, and fewer than all", got, all, len(bare.Cards))
			}
			p := &probe{twins: w, t: t, dice: rand.New(rand.NewPCG(seed, 3)), places: w.cursors()}
			for range 4 {
				for _, name := range routesOf(t, w.all[0].world) {
					if routes[name].admits&stranger == 0 {
						p.routeWith(name, tokens)
					}
				}
			}
			for _, path := range []string{"/bundles/dopusk.tar.gz", "/metrics", "/"} {
				if got := w.all[0].do(call{http.MethodGet, recipe{path: path}}, bearer(tokens[0])); got.Status != http.StatusForbidden {
					t.Errorf("%s: got %d", path, got.Status)
				}
			}
		})
	}
}

func (p *probe) routeWith(name string, tokens [2]string) {
	for _, r := range routes[name].recipes {
		p.steps++
		values := p.values()
		c := r.with("X-Request-ID", "same").to(name).fill(func(blank string) string { return values[blank] })
		if diff := cmp.Diff(p.all[0].do(c, bearer(tokens[0])), p.all[1].do(c, bearer(tokens[1]))); diff != "" {
			p.t.Fatalf("%v tells of the cards above the label (-with +without):\n%s", c, diff)
		}
	}
}
