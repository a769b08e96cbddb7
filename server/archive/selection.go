package archive

import (
	"slices"

	"dopusk/data/access"
)

// These show what a rule in the making would cover. What it would give is for [Workstation.Preview] to say.

// People returns, in order of login, the staff who are not disabled and match every cell.
func (w *Workstation) People(who access.Who) []*access.User {
	return w.Model.Matching(who)
}

// Cards counts those that match every cell.
func (w *Workstation) Cards(what access.What) int {
	nothingHidden := reader{scopes: access.Scopes{access.Card: {}}}
	what.Product = nothingHidden.related(slices.Clone(what.Product), w.Model.Parts)
	return w.view.cards.All().Where(what).Len()
}
