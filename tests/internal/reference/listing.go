package reference

import "slices"

// A Filter narrows a listing. A card must match one id of each member given.
type Filter struct {
	Product []string
	Type    []string
	Section []string
	Class   []string
	Label   []string
	Status  []string
}

// Listing gives, in code-point order, the designations of the cards that pass
// the filter and on which the user has both "card" and the action. It is never
// nil, so that it equals a decoded JSON list.
func (ev *Evaluator) Listing(login, action string, filter Filter, date string) []string {
	designations := []string{}
	r := ev.reader(login, date)
	for i := range ev.enterprise.Cards {
		c := ev.record(ev.enterprise.Cards[i].Designation)
		if ev.allowed(r, ActionCard, c) && ev.allowed(r, action, c) && ev.passes(r, filter, c) {
			designations = append(designations, c.Designation)
		}
	}
	slices.Sort(designations) // UTF-8 sorts by byte as it does by code point.
	return designations
}

func (ev *Evaluator) passes(r *reader, f Filter, c *record) bool {
	// A path through a hidden product would tell what that product is made of.
	products := ev.withWholes(c.ownProducts, func(id string) bool { return ev.knows(r, id) })
	return matches(f.Product, products...) &&
		matches(f.Type, c.Type) &&
		matches(f.Section, c.Section) &&
		matches(f.Class, c.Class) &&
		matches(f.Label, c.Label) &&
		matches(f.Status, c.StatusInForce())
}
