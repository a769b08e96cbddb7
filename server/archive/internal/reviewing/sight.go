package reviewing

import (
	"context"
	"slices"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/rounds"
)

// readerOf is for a user who is not there to ask.
func (s *Service) readerOf(ctx context.Context, v *core.View, login string) (*core.Reader, error) {
	return v.Reader(ctx, core.Caller{User: login}, core.Subject{}, s.Now(), new(audit.Record))
}

// terms are all of a rule that a head is shown. Its id, name and reason are free text, which may tell of anything.
func terms(rule access.Rule) access.Rule {
	return access.Rule{What: rule.What, Allow: rule.Allow, From: rule.From, Until: rule.Until}
}

// mayBeShown treats a card or a product that is missing as one that is hidden, so that nobody can tell which it is.
func mayBeShown(r *core.Reader, what access.What) bool {
	for _, row := range r.Scopes.Of(access.Card).Denials {
		if row.Rule == "clearance" && slices.ContainsFunc(what.Label, func(label string) bool { return slices.Contains(row.What.Label, label) }) {
			return false
		}
	}
	return !slices.ContainsFunc(what.Product, func(id string) bool { return r.Hides(id) || r.Model.Products[id] == nil }) &&
		!slices.ContainsFunc(what.Document, func(designation string) bool { return !sees(r, designation, access.What{}) })
}

// sees reports whether the reader's own listing of those cells would have the card.
func sees(r *core.Reader, designation string, what access.What) bool {
	document, found := r.Find(designation)
	if !found || !r.Scopes.Over(&document).Can().Has(access.Card) {
		return false
	}
	what.Product = r.Model.WithParts(what.Product, r.Hides)
	return (&access.Row{What: what}).Covers(&document)
}

// shown is an item as its head may see it now, which may be less than when the round began.
func shown(r *core.Reader, item rounds.Item) rounds.Item {
	item.Rule, item.People = terms(item.Rule), slices.Clone(item.People)
	for i, p := range item.People {
		if p.Use.Document != "" && !sees(r, p.Use.Document, item.Rule.What) {
			item.People[i].Use = rounds.Use{}
		}
	}
	return item
}
