package reference

import "slices"

// Covering gives the sorted ids of the grants and denials in force that cover
// the user, the reading action and the card. Role and clearance play no part,
// so an admin's denials are listed although they do not bind. There are none
// for an unknown or disabled user, a missing card or a writing action.
func (ev *Evaluator) Covering(login, action, designation, date string) (grants, denials []string) {
	r, c := ev.reader(login, date), ev.record(designation)
	if r == nil || c == nil || !slices.Contains(Ladder, action) {
		return nil, nil
	}
	grants, denials = r.covering(action, c)
	slices.Sort(grants)
	slices.Sort(denials)
	return grants, denials
}

// Applying gives the sorted ids of the rules in force that cover the user,
// whatever their action and cards. An unknown or disabled user has none.
func (ev *Evaluator) Applying(login, date string) []string {
	r := ev.reader(login, date)
	if r == nil {
		return nil
	}
	var ids []string
	for _, rule := range r.rules {
		ids = append(ids, rule.ID)
	}
	slices.Sort(ids)
	return ids
}
