package reading

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
)

const maxFilterIDs = 500

// A Query picks among the cards that a user may do an action with. Each filter that is given must
// match, by any of its ids. An id that the rules do not have matches nothing.
type Query struct {
	core.Subject
	Action                               access.Action // by default, card
	Product, Type, Section, Class, Label []string
	Status                               []string
	Text                                 string // the starts of words of the title, or a part of the designation
	FullText                             string // all that Text finds, and also words of fields, other forms of a Russian word, and a designation with no separators

	Limit  int    // by default 50, at most 1,000
	Cursor string // the NextCursor of the page before
	Skip   int    // cards to pass over after the cursor, for numbered pages; each costs a little time
}

func (q Query) searches() bool { return q.Text != "" || q.FullText != "" }

// A Page is a part of a listing, in code-point order of designation.
type Page struct {
	Cards      []Card  `json:"cards"`
	Total      int     `json:"total"`       // of the whole listing
	NextCursor *string `json:"next_cursor"` // nil on the last page
	Revision   string  `json:"revision"`
}

// List returns one page of a listing.
func (s *Service) List(ctx context.Context, caller core.Caller, q Query) (Page, error) {
	limit, after, err := input.Paging(q.Limit, q.Cursor)
	if err != nil {
		return Page{}, err
	}
	return core.Read(ctx, s.Core, "list", caller, q.Subject, func(r *core.Reader) (Page, error) {
		turn, err := turnToList(ctx, r, q)
		if err != nil {
			return Page{}, err
		}
		defer turn.End()
		set, err := listingOf(r, q)
		if err != nil {
			return Page{}, err
		}
		r.Record.Result.Total = new(set.Len())
		if q.Skip > 0 {
			if skipped := set.Page(after, q.Skip).Designations(); len(skipped) > 0 {
				after = skipped[len(skipped)-1]
			}
		}
		return pageOf(r, set, after, limit)
	})
}

func pageOf(r *core.Reader, set listing, after string, limit int) (Page, error) {
	page := Page{Total: set.Len(), Revision: r.ID}
	found := set.Page(after, limit+1)
	designations := found.Designations()
	if len(designations) > limit {
		designations = designations[:limit]
		page.NextCursor = new(input.CursorAfter(designations[limit-1]))
	}
	r.Record.Result.Documents = designations
	page.Cards = make([]Card, 0, len(designations))
	err := found.First(limit).Each(r.Scopes, func(stored *catalog.Card, classified access.Document, over access.Covering) {
		page.Cards = append(page.Cards, showAs(r, stored, classified, over.Can()))
	})
	return core.Unless(page, err)
}

// A listing is cards in order of designation.
type listing interface {
	Len() int
	Page(after string, limit int) catalog.Page
}

// listingOf spares the commonest query, which has no filter, the making of its whole set.
func listingOf(r *core.Reader, q Query) (listing, error) {
	action := cmp.Or(q.Action, access.Card)
	if !slices.Contains(access.Ladder[:], action) || q.searches() || q.Product != nil || q.Type != nil || q.Section != nil || q.Class != nil || q.Label != nil || q.Status != nil {
		return pick(r, q)
	}
	r.Record.Input.Action = string(action)
	return r.Cards.Listing(r.Scopes, action), nil
}

func pick(r *core.Reader, q Query) (catalog.Set, error) {
	action := cmp.Or(q.Action, access.Card)
	if err := action.Check(); err != nil {
		return catalog.Set{}, refusal.New(refusal.ErrInvalid, "input.Action", err)
	}
	r.Record.Input.Action = string(action)
	join := func(ids []string) string { return strings.Join(ids, "|") }
	core.Detail(r.Record, "product", join(q.Product), "type", join(q.Type), "section", join(q.Section), "class", join(q.Class), "label", join(q.Label), "status", join(q.Status), "q", q.Text, "text", q.FullText)
	if utf8.RuneCountInString(q.Text) > input.MaxDesignation {
		return catalog.Set{}, refusal.New(refusal.ErrInvalid, "input.LongSearch", input.MaxDesignation)
	}
	if utf8.RuneCountInString(q.FullText) > input.MaxDesignation {
		return catalog.Set{}, refusal.New(refusal.ErrInvalid, "input.LongFullText", input.MaxDesignation)
	}
	if len(q.Product)+len(q.Type)+len(q.Section)+len(q.Class)+len(q.Label)+len(q.Status) > maxFilterIDs {
		return catalog.Set{}, refusal.New(refusal.ErrInvalid, "input.ManyFilters", maxFilterIDs)
	}
	what := access.What{
		Product: r.Model.WithParts(q.Product, r.Hides), Type: slices.Clone(q.Type),
		Section: slices.Clone(q.Section), Class: slices.Clone(q.Class), Label: slices.Clone(q.Label), Status: slices.Clone(q.Status),
	}
	for i, typed := range what.Type {
		what.Type[i], _ = r.Model.Classifier.TypeID(typed)
	}
	return r.Cards.Select(r.Scopes, catalog.Selection{Action: action, What: what, Text: q.Text, FullText: q.FullText})
}

// turnToList is taken for any work that grows with the catalog.
func turnToList(ctx context.Context, r *core.Reader, q Query) (core.Turn, error) {
	if q.searches() { // waiting for the index in a turn would hold up the caller's other listings
		_ = r.Cards.PrepareSearch() // the search meets the same error
	}
	return r.Queues.Listing.Take(ctx, r.Caller)
}
