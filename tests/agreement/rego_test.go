package agreement

import (
	"cmp"
	"slices"
	"testing"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/tests/internal/reference"
)

func decideInRego(t *testing.T, w *world) {
	revision, err := bundles.Load(t.Context(), w.site.Options.Rules)
	must(t, err)
	now, admin := w.now().In(revision.Model.Location), w.Users[0].Login
	for _, q := range w.sample(t, w.questions(w.reference, w.registered), 12) {
		// The reference classifies the card, so that no Go code of the product has a say.
		c, _ := w.reference.Card(admin, q.card.Designation, w.date)
		got, err := revision.Policy.Decide(t.Context(),
			policies.Question{User: q.user, Time: now}, access.Action(q.action), inputDocument(c, q.card))
		must(t, err)
		q.expect(t, got.Allow)
		if !slices.Contains(reference.Ladder, q.action) {
			continue
		}
		slices.Sort(got.Grants)
		slices.Sort(got.Denials)
		if grants, denials := w.rows(q); !slices.Equal(got.Grants, grants) || !slices.Equal(got.Denials, denials) {
			t.Fatalf("%v:\ngot  grants %q, denials %q\nwant grants %q, denials %q", q, got.Grants, got.Denials, grants, denials)
		}
	}
}

// inputDocument leaves the status out where the card does.
func inputDocument(c reference.ShownCard, given reference.Card) access.Document {
	return access.Document{
		Designation: c.Designation, Products: c.Products, Type: c.Type, Section: c.Section, Class: c.Class, Label: c.Label, Status: access.Status(given.Status),
	}
}

// rows adds to the covering rules the rows that stand for the role and the clearance.
func (w *world) rows(q question) (grants, denials []string) {
	i := slices.IndexFunc(w.Users, func(u reference.User) bool { return u.Login == q.user && !u.Disabled })
	if i < 0 {
		return nil, nil
	}
	u := w.Users[i]
	grants, denials = w.reference.Covering(q.user, q.action, q.card.Designation, w.date)
	if slices.Index(w.Labels, q.card.Label) > slices.Index(w.Labels, cmp.Or(u.Clearance, w.Labels[0])) {
		denials = append(denials, "clearance")
	}
	switch u.Role {
	case reference.RoleAdmin:
		grants, denials = append(grants, "role:admin"), nil
	case reference.RoleArchivist:
		grants = append(grants, "role:archivist")
	}
	slices.Sort(grants)
	slices.Sort(denials)
	return grants, denials
}
