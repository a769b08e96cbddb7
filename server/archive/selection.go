package archive

import (
	"dopusk/data/access"
)

// These show what a rule in the making would cover. What it would give is for [Workstation.Preview] to say.

// People returns, in order of login, the staff who are not disabled and match every cell.
func (w *Workstation) People(who access.Who) []*access.User {
	return w.Model.Matching(who)
}

// Cards counts those that match every cell.
func (w *Workstation) Cards(what access.What) int {
	what.Product = w.Model.WithParts(what.Product, func(string) bool { return false })
	return w.view.cards.All().Where(what).Len()
}
