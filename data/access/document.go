package access

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"dopusk/classify"
	"dopusk/internal/cells"
)

// Classify fills in what was not given by hand: the type, section, class and status,
// and the products whose items hold the document's base.
func (m *Model) Classify(given Document) Document {
	d := classify.Parse(given.Designation)
	var found classify.Finding
	found.Type, found.Section = m.Classifier.Classify(d)

	products := append(append([]string{}, given.Products...), m.Holders(d.Base)...)
	slices.Sort(products)
	given.Designation, given.Products = d.Normal, slices.Compact(products)
	return m.Complete(given, found)
}

// Complete is the part of [Model.Classify] that fills in the type, section, class and status.
func (m *Model) Complete(d Document, found classify.Finding) Document {
	d.Type = cmp.Or(d.Type, found.Type)
	d.Section = cmp.Or(d.Section, found.Section)
	d.Class = cmp.Or(d.Class, m.Classifier.Types[d.Type].Class)
	d.Status = d.Status.OrActive()
	return d
}

// Holders returns the products whose items hold the base. The list is for reading only.
func (m *Model) Holders(base string) []string { return m.productsByItem[base] }

// ClassifiesLike reports whether [Model.Classify] is sure to give the same for both models.
func (m *Model) ClassifiesLike(other *Model) bool {
	return reflect.DeepEqual(m.Classifier, other.Classifier) && reflect.DeepEqual(m.productsByItem, other.productsByItem)
}

// An ID is an id with its kind: label, status, product, type, section, class, user, group or position.
type ID struct{ Kind, ID string }

// IDs yields each id that the document names.
func (d *Document) IDs(yield func(ID) bool) {
	for _, id := range [...]ID{{"label", d.Label}, {"type", d.Type}, {"section", d.Section}, {"class", d.Class}, {"status", string(d.Status)}} {
		if id.ID != "" && !yield(id) {
			return
		}
	}
	for _, product := range d.Products {
		if !yield(ID{"product", product}) {
			return
		}
	}
}

// Defines reports whether the rules or the standards define the id, exactly as it is spelt.
func (m *Model) Defines(id ID) bool {
	switch id.Kind {
	case "label":
		return slices.Contains(m.Labels, id.ID)
	case "status":
		return slices.Contains(cells.Statuses, id.ID)
	case "product":
		return has(m.Products, id.ID)
	case "type":
		return has(m.Classifier.Types, id.ID)
	case "section":
		return has(m.Classifier.Sections, id.ID)
	case "class":
		return has(m.Classifier.Classes, id.ID)
	case "user":
		return has(m.Users, id.ID)
	case "group":
		return has(m.Groups, id.ID)
	case "position":
		return has(m.Positions, id.ID)
	}
	return false
}

// Name returns the name of a label, product, type, section or class, which may be empty.
func (m *Model) Name(id ID) string {
	switch id.Kind {
	case "label":
		return m.labelNames[id.ID]
	case "product":
		if product := m.Products[id.ID]; product != nil {
			return product.Name
		}
	case "type":
		return m.Classifier.Types[id.ID].Name
	case "section":
		return m.Classifier.Sections[id.ID].Name
	case "class":
		return m.Classifier.Classes[id.ID].Name
	}
	return ""
}

// Names returns the name of each id of one kind. A name may be empty.
func (m *Model) Names(kind string) map[string]string {
	switch kind {
	case "label":
		return maps.Clone(m.labelNames)
	case "status":
		return map[string]string{string(Draft): "", string(Active): "", string(Annulled): ""}
	case "product":
		return names(m.Products, func(p *Product) string { return p.Name })
	case "type":
		return names(m.Classifier.Types, func(t classify.Type) string { return t.Name })
	case "section":
		return names(m.Classifier.Sections, func(s classify.Section) string { return s.Name })
	case "class":
		return names(m.Classifier.Classes, func(c classify.Class) string { return c.Name })
	case "user":
		return names(m.Users, func(u *User) string { return u.Name })
	case "group":
		return names(m.Groups, func(g *Group) string { return g.Name })
	case "position":
		return names(m.Positions, func(p *Position) string { return p.Name })
	}
	return nil
}

func has[T any](byID map[string]T, id string) bool {
	_, ok := byID[id]
	return ok
}

func names[T any](byID map[string]T, name func(T) string) map[string]string {
	names := make(map[string]string, len(byID))
	for id, value := range byID {
		names[id] = name(value)
	}
	return names
}
