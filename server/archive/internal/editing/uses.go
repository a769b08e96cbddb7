package editing

import (
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/requests"
	"dopusk/internal/message"
)

// UsesOf says what names an item, a sentence for each use, in order.
func (e *Editor) UsesOf(list, id string) []string {
	u := uses{language: e.Language, list: list, id: edit.Op{List: list, ID: id}.Key()}
	m := e.View.Model
	for _, rule := range m.Rules {
		u.add(u.isInCells(rule), "use.Rule", rule.ID)
		u.add(u.is("users", rule.ApprovedBy), "use.Approver", rule.ID)
	}
	for _, invariant := range m.Invariants {
		u.add(u.isInCells(invariant.AsRule()), "invariant.Use", invariant.ID)
	}
	for _, user := range m.Users {
		u.add(u.is("positions", user.Position), "use.Position", user.ID)
		u.add(u.is("groups", user.Groups...), "use.Member", user.ID)
	}
	for _, group := range m.Groups {
		u.add(u.is("groups", group.Parent), "use.Subgroup", group.ID)
		u.add(u.is("users", group.Head), "use.Head", group.ID)
	}
	for _, product := range m.Products {
		u.add(u.is("products", product.Parts...), "use.Part", product.ID)
		u.add(u.is("users", product.Chief), "use.Chief", product.ID)
	}
	for _, t := range m.Classifier.Types {
		u.add(u.is("classes", t.Class), "use.Type", t.ID)
	}
	for _, test := range m.Tests {
		d := test.Document
		named := u.is("users", test.User) || u.is("products", d.Products...) || u.is("types", d.Type) || u.is("sections", d.Section) || u.is("classes", d.Class)
		u.add(named, "use.Test", test.Place)
	}
	for _, askers := range []*access.Askers{&m.Requests.Who, m.Requests.Except} {
		u.add(askers != nil && (u.is("positions", askers.Position...) || u.is("groups", askers.Group...)), "use.Requests")
	}
	slices.Sort(u.sentences)
	cell := []string{id}
	if what, classifies := map[string]access.What{"products": {Product: cell}, "types": {Type: cell}, "sections": {Section: cell}, "classes": {Class: cell}}[list]; classifies {
		count := e.View.Cards.All().Where(what).Len()
		u.add(count > 0, "use.Cards", count)
	}
	return u.sentences
}

type uses struct {
	language  *message.Language
	list, id  string
	sentences []string
}

func (u *uses) is(list string, ids ...string) bool {
	return list == u.list && u.id != "" && slices.Contains(ids, u.id)
}

func (u *uses) add(used bool, key message.Key, args ...any) {
	if used {
		u.sentences = append(u.sentences, u.language.Text(message.New(key, args...)))
	}
}

func (u *uses) isInCells(r *access.Rule) bool {
	among := func(who *access.Who) bool {
		return who != nil && (u.is("users", who.User...) || u.is("positions", who.Position...) || u.is("groups", who.Group...))
	}
	what := u.is("products", r.What.Product...) || u.is("types", r.What.Type...) || u.is("sections", r.What.Section...) || u.is("classes", r.What.Class...)
	return among(&r.Who) || among(r.Except) || what
}

// Belongings deletes what means nothing without the user: the grants that their requests became, and their tests.
func (e *Editor) Belongings(user string) (ops []edit.Op, err error) {
	login := access.Login(user)
	for id, rule := range e.View.Model.Rules {
		if strings.HasPrefix(id, requests.Request{}.Rule()) && rule.Allow != "" && !rule.IncludeHeads && slices.Equal(rule.Who.User, []string{login}) {
			ops = append(ops, edit.Op{List: "rules", ID: id, Delete: true})
		}
	}
	tests, err := e.Items("tests")
	for id, test := range tests {
		if access.Login(strings.Join(test["user"].Texts, "")) == login {
			ops = append(ops, edit.Op{List: "tests", ID: id, Delete: true})
		}
	}
	slices.SortFunc(ops, func(a, b edit.Op) int { return strings.Compare(a.ID, b.ID) })
	return ops, err
}
