package archive

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

const defaultLimit, maxLimit = 50, 1000

const maxFilterIDs = 500

// A Query picks among the cards that a user may do an action with. Each filter that is given must
// match, by any of its ids. An id that the rules do not have matches nothing.
type Query struct {
	Subject
	Action                               access.Action // by default, card
	Product, Type, Section, Class, Label []string
	Text                                 string // the starts of words of the title, or a part of the designation

	Limit  int    // by default 50, at most 1,000
	Cursor string // the NextCursor of the page before
	Skip   int    // cards to pass over after the cursor, for numbered pages; each costs a little time
}

// A Page is a part of a listing, in code-point order of designation.
type Page struct {
	Cards      []Card  `json:"cards"`
	Total      int     `json:"total"`       // of the whole listing
	NextCursor *string `json:"next_cursor"` // nil on the last page
	Revision   string  `json:"revision"`
}

// List returns one page of a listing.
func (a *Archive) List(ctx context.Context, caller Caller, q Query) (Page, error) {
	limit, after, err := readPaging(q.Limit, q.Cursor)
	if err != nil {
		return Page{}, err
	}
	return asking(ctx, a, "list", caller, q.Subject, func(r *reader) (Page, error) {
		turn, err := r.turnToList(ctx, q)
		if err != nil {
			return Page{}, err
		}
		defer turn.end()
		set, err := r.listing(q)
		if err != nil {
			return Page{}, err
		}
		r.record.Result.Total = new(set.Len())
		after := after // a read may be run again, and must not skip twice
		if q.Skip > 0 {
			if skipped := set.After(after, q.Skip); len(skipped) > 0 {
				after = skipped[len(skipped)-1]
			}
		}
		return r.page(set, after, limit)
	})
}

// readPaging checks a limit and a cursor as a [Query] has them.
func readPaging(given int, cursor string) (limit int, after string, err error) {
	if limit = cmp.Or(given, defaultLimit); limit < 1 || limit > maxLimit {
		return 0, "", refuse(ErrInvalid, "`limit` must be from 1 to %d", maxLimit)
	}
	after, err = readCursor(cursor)
	return limit, after, err
}

func (r *reader) page(set listing, after string, limit int) (Page, error) {
	page := Page{Total: set.Len(), Revision: r.ID}
	designations := set.After(after, limit+1)
	if len(designations) > limit {
		designations = designations[:limit]
		page.NextCursor = new(cursorAfter(designations[limit-1]))
	}
	r.record.Result.Documents = designations
	stored, err := r.cards.Cards(designations...)
	if err != nil {
		return Page{}, err
	}
	page.Cards = make([]Card, len(stored))
	over := make(access.Covering, 0, 16)
	for i, card := range stored { // the index has them classified already
		d, _ := r.cards.Document(card.Designation)
		over, _ = r.cards.Over(over[:0], r.scopes, card.Designation)
		page.Cards[i] = r.showAs(card, d, over.Can())
	}
	return page, nil
}

// A listing is cards in order of designation.
type listing interface {
	Len() int
	After(designation string, limit int) []string
}

// listing spares the commonest query, which has no filter, the making of its whole set.
func (r *reader) listing(q Query) (listing, error) {
	action := cmp.Or(q.Action, access.Card)
	if !slices.Contains(access.Ladder[:], action) || q.Text != "" || q.Product != nil || q.Type != nil || q.Section != nil || q.Class != nil || q.Label != nil {
		return r.pick(q)
	}
	r.record.Input.Action = string(action)
	return r.cards.Listing(r.scopes, action), nil
}

func (r *reader) pick(q Query) (catalog.Set, error) {
	action := cmp.Or(q.Action, access.Card)
	if err := action.Check(); err != nil {
		return catalog.Set{}, refuse(ErrInvalid, "`action`: %v", err)
	}
	r.record.Input.Action = string(action)
	join := func(ids []string) string { return strings.Join(ids, "|") }
	detail(r.record, "product", join(q.Product), "type", join(q.Type), "section", join(q.Section), "class", join(q.Class), "label", join(q.Label), "q", q.Text)
	if utf8.RuneCountInString(q.Text) > maxDesignation {
		return catalog.Set{}, refuse(ErrInvalid, "`q` is longer than %d characters", maxDesignation)
	}
	if len(q.Product)+len(q.Type)+len(q.Section)+len(q.Class)+len(q.Label) > maxFilterIDs {
		return catalog.Set{}, refuse(ErrInvalid, "the filters name more than %d ids", maxFilterIDs)
	}
	what := access.What{
		Product: r.Model.WithParts(q.Product, r.hides), Type: slices.Clone(q.Type),
		Section: slices.Clone(q.Section), Class: slices.Clone(q.Class), Label: slices.Clone(q.Label),
	}
	for i, typed := range what.Type {
		what.Type[i], _ = r.Model.Classifier.TypeID(typed)
	}
	return r.cards.Select(r.scopes, catalog.Selection{Action: action, What: what, Text: q.Text})
}
