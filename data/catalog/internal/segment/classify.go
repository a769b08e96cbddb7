package segment

import (
	"maps"
	"slices"

	"dopusk/classify"
	"dopusk/data/access"
)

// classify gives each card the ids that [access.Model.Classify] would, but works out only once what cards share.
func (c *Cards) classify(model *access.Model) ids {
	type cause struct {
		given uint32
		found *classify.Finding
	}
	all := newIDs(c.Len())
	all.productIDs = dictionary[string]{maps.Clone(c.given.productIDs.numbers), slices.Clone(c.given.productIDs.values)}
	run, kindBy := model.Classifier.NewRun(), map[cause]uint32{}
	var lastBase string
	var holders []uint32 // the products whose items have that base
	var products []uint32
	for n, ids := range c.given.of {
		given := ids.kind
		base, found := run.Classify(c.Designation(uint32(n)))
		number, known := kindBy[cause{given, found}]
		if !known {
			k := c.given.kinds.values[given]
			d := model.Complete(access.Document{Label: k.label, Type: k.typeID, Section: k.section, Class: k.class, Status: access.Status(k.status)}, *found)
			number = all.kinds.number(kind{d.Label, d.Type, d.Section, d.Class, string(d.Status)})
			kindBy[cause{given, found}] = number
		}

		if base != lastBase {
			lastBase, holders = base, holders[:0]
			for _, id := range model.Holders(base) {
				holders = append(holders, all.productIDs.number(id))
			}
		}
		products = append(append(products[:0], c.given.list(ids.list)...), holders...)
		all.add(number, products)
	}
	return all
}
