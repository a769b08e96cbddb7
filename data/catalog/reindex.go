package catalog

import (
	"maps"
	"slices"
	"sync"

	bolt "go.etcd.io/bbolt"

	"dopusk/classify"
	"dopusk/data/access"
)

// Unclassified is the catalog at one moment, before any rules are known.
type Unclassified struct{ contents contents }

// Read does the part of [Catalog.Snapshot] that needs no rules: it reads and checks every card.
func (c *Catalog) Read() (Unclassified, error) {
	var now contents
	err := c.db.View(func(tx *bolt.Tx) (err error) {
		if now, err = c.contents(tx); err != nil {
			return err
		}
		const leastCardBytes = 32 // so that a damaged count cannot ask for all the memory there is
		now.roll = newRoll(min(max(now.stored, 0), int(tx.Size()/leastCardBytes)))
		return now.eachStored(now.generation.cards(tx).Cursor(), now.roll.add)
	})
	if err != nil {
		return Unclassified{}, err
	}
	now.roll.names.hash()
	return Unclassified{now}, nil
}

// Under does the rest of [Catalog.Snapshot].
func (u Unclassified) Under(model *access.Model) (*Snapshot, error) {
	return (&Snapshot{contents: u.contents, baseText: u.contents.lazyText()}).Under(model)
}

// reindex classifies every card by the model of a snapshot that nobody else has yet. It reads no disk.
func (s *Snapshot) reindex() error {
	base := &segment{names: s.roll.names}
	var counting sync.WaitGroup
	counting.Go(func() { base.given = s.roll.countGiven(s.recent) })
	base.ids = s.roll.classify(s.model)
	counting.Wait()
	base.invert()
	s.base = base
	return s.indexTail(nil)
}

// classify gives each card the ids that [access.Model.Classify] would, but works out only once what cards share.
func (r *roll) classify(model *access.Model) ids {
	type cause struct {
		given uint32
		found *classify.Finding
	}
	all := newIDs(len(r.kindOf))
	all.productIDs = dictionary[string]{maps.Clone(r.productIDs.numbers), slices.Clone(r.productIDs.values)}
	run, kindBy := model.Classifier.NewRun(), map[cause]uint32{}
	var lastBase string
	var holders []uint32 // the products whose items have that base
	for n, given := range r.kindOf {
		base, found := run.Classify(r.names.designation(uint32(n)))
		number, known := kindBy[cause{given, found}]
		if !known {
			k := r.kinds.values[given]
			d := model.Complete(access.Document{Label: k.label, Type: k.typeID, Section: k.section, Class: k.class}, *found)
			number = all.kinds.number(kind{d.Label, d.Type, d.Section, d.Class})
			kindBy[cause{given, found}] = number
		}
		all.kindOf = append(all.kindOf, number)

		if base != lastBase {
			lastBase, holders = base, holders[:0]
			for _, id := range model.Holders(base) {
				holders = append(holders, all.productIDs.number(id))
			}
		}
		all.products = append(append(all.products, r.productsOf(uint32(n))...), holders...)
		all.endProducts()
	}
	if len(all.products) == len(r.products) { // no item added any, so one copy will do
		all.products, all.productEnds = r.products, r.productEnds
	}
	return all
}
