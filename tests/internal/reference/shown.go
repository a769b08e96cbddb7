package reference

import "slices"

// A ShownCard is a card as one user gets it. The product's JSON decodes into
// it, and its lists are never nil, so the two compare as they are.
type ShownCard struct {
	Designation string   `json:"designation"`
	Title       string   `json:"title"`
	Products    []string `json:"products"` // sorted, without the hidden ones
	Type        string   `json:"type"`
	Section     string   `json:"section"`
	Class       string   `json:"class"`
	Label       string   `json:"label"`
	Status      string   `json:"status"`
	Can         []string `json:"can"` // in the order of Actions
}

// Card gives the card as the user gets it, or false if it is hidden or missing.
func (ev *Evaluator) Card(login, designation, date string) (ShownCard, bool) {
	r, c := ev.reader(login, date), ev.record(designation)
	if !ev.allowed(r, ActionCard, c) {
		return ShownCard{}, false
	}
	shown := ShownCard{
		Designation: c.Designation,
		Title:       c.Title,
		Products:    []string{},
		Type:        c.Type,
		Section:     c.Section,
		Class:       c.Class,
		Label:       c.Label,
		Status:      c.StatusInForce(),
	}
	for _, id := range c.ownProducts {
		if ev.knows(r, id) && !slices.Contains(shown.Products, id) {
			shown.Products = append(shown.Products, id)
		}
	}
	slices.Sort(shown.Products)
	for _, action := range Actions {
		if ev.allowed(r, action, c) {
			shown.Can = append(shown.Can, action)
		}
	}
	return shown, true
}

// knows reports whether the reader may learn that the product exists.
func (ev *Evaluator) knows(r *reader, product string) bool {
	label := ev.products[product].Label
	return r.Role == RoleAdmin || label == "" || ev.cleared(r, label)
}
