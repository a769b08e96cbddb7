package requesting

import (
	"context"
	"strings"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
)

// A Form says how a user may ask.
type Form struct {
	MayAsk    bool
	OnlyKnown bool // they are offered the products of which they have a card, and type any other
}

func formOf(ctx context.Context, r *core.Reader) (Form, error) {
	standing, err := r.Standing(ctx, r.User)
	return Form{standing.Asker, r.Model.Requests.Products == "known"}, err
}

// productOf gives the product of a wish as an id or as typed words. Where only known products are offered,
// any other stays words, so that nothing tells whether it exists.
func productOf(ctx context.Context, w *core.Reader, wish requests.Request) (id, typed string, err error) {
	form, err := formOf(ctx, w)
	switch {
	case err != nil:
		return "", "", err
	case !form.MayAsk:
		return "", "", refusal.New(refusal.ErrForbidden, "request.MayNotAsk")
	case !form.OnlyKnown:
		return wish.Product, "", nil
	}
	id, typed = wish.Product, strings.TrimSpace(wish.Typed)
	if id != "" && typed == "" && !hasCardOf(w, id) {
		id, typed = "", id
	}
	typed, err = input.CleanText(message.Word("product"), typed)
	return id, typed, err
}

func hasCardOf(r *core.Reader, product string) bool {
	what := access.What{Product: r.Model.WithParts([]string{product}, r.Hides)}
	return r.Cards.Reach(r.Scopes.Of(access.Card)).Where(what).Len() > 0
}
