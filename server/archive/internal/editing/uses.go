package editing

import (
	"fmt"
	"slices"

	"dopusk/data/access"
	"dopusk/data/edit"
)

// UsesOf says what names an item, a sentence for each use, in order.
func (e *Editor) UsesOf(list, id string) []string {
	u := uses{list: list, id: edit.Op{List: list, ID: id}.Key()}
	m := e.View.Model
	for _, rule := range m.Rules {
		u.inRule(rule)
	}
	for _, user := range m.Users {
		u.add(u.is("positions", user.Position), "The user %s holds it.", user.ID)
		u.add(u.is("groups", user.Groups...), "The user %s is a member of it.", user.ID)
	}
	for _, group := range m.Groups {
		u.add(u.is("groups", group.Parent), "The group %s is below it.", group.ID)
		u.add(u.is("users", group.Head), "The group %s has them as its head.", group.ID)
	}
	for _, product := range m.Products {
		u.add(u.is("products", product.Parts...), "The product %s has it as a part.", product.ID)
		u.add(u.is("users", product.Chief), "The product %s has them as its chief.", product.ID)
	}
	for _, t := range m.Classifier.Types {
		u.add(u.is("classes", t.Class), "The type %s belongs to it.", t.ID)
	}
	for _, test := range m.Tests {
		d := test.Document
		named := u.is("users", test.User) || u.is("products", d.Products...) || u.is("types", d.Type) || u.is("sections", d.Section) || u.is("classes", d.Class)
		u.add(named, "The test at %s names it.", test.Place)
	}
	slices.Sort(u.sentences)
	cell := []string{id}
	if what, classifies := map[string]access.What{"products": {Product: cell}, "types": {Type: cell}, "sections": {Section: cell}, "classes": {Class: cell}}[list]; classifies {
		count := e.View.Cards.All().Where(what).Len()
		u.add(count > 0, "Stored cards have it: %d of them.", count)
	}
	return u.sentences
}

type uses struct {
	list, id  string
	sentences []string
}

func (u *uses) is(list string, ids ...string) bool {
	return list == u.list && u.id != "" && slices.Contains(ids, u.id)
}

func (u *uses) add(used bool, format string, args ...any) {
	if used {
		u.sentences = append(u.sentences, fmt.Sprintf(format, args...))
	}
}

func (u *uses) inRule(r *access.Rule) {
	among := func(who *access.Who) bool {
		return who != nil && (u.is("users", who.User...) || u.is("positions", who.Position...) || u.is("groups", who.Group...))
	}
	what := u.is("products", r.What.Product...) || u.is("types", r.What.Type...) || u.is("sections", r.What.Section...) || u.is("classes", r.What.Class...)
	u.add(among(&r.Who) || among(r.Except) || what, "The rule %s names it.", r.ID)
	u.add(u.is("users", r.ApprovedBy), "The rule %s was approved by them.", r.ID)
}
