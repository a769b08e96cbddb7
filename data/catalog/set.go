package catalog

import (
	"iter"
	"reflect"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/segment"
	"dopusk/data/catalog/internal/text"
)

// A Set is some of a snapshot's cards, at a bit for each card of the catalog. It never changes.
type Set struct {
	snapshot *Snapshot
	cards    []bitset.Set // in each part
}

var everything = &access.Scope{Grants: []*access.Row{{}}}

// All returns every card.
func (s *Snapshot) All() Set { return s.Reach(everything) }

// Reach returns the cards that the scope allows. It remembers the cards of each row by the row's address.
func (s *Snapshot) Reach(scope *access.Scope) Set {
	set := Set{s, make([]bitset.Set, len(s.parts))}
	for i, p := range s.parts {
		set.cards[i] = p.replaced.RemoveFrom(p.Reach(scope), 0)
	}
	return set
}

// Len is the number of cards.
func (s Set) Len() (n int) {
	for _, cards := range s.cards {
		n += cards.Len()
	}
	return n
}

// And returns the cards that are in both sets, which must be of one snapshot.
func (s Set) And(other Set) Set { return s.with(other, bitset.Set.And) }

// Without returns the cards that are not in the other set.
func (s Set) Without(other Set) Set { return s.with(other, bitset.Set.AndNot) }

// Or returns the cards that are in either set.
func (s Set) Or(other Set) Set { return s.with(other, bitset.Set.Or) }

func (s Set) with(other Set, join func(bitset.Set, bitset.Set) bitset.Set) Set {
	s = s.clone()
	for i, cards := range s.cards {
		join(cards, other.cards[i])
	}
	return s
}

func (s Set) clone() Set {
	s.cards = slices.Clone(s.cards)
	for i, cards := range s.cards {
		s.cards[i] = slices.Clone(cards)
	}
	return s
}

// Where returns the cards that match every cell.
func (s Set) Where(what access.What) Set {
	if reflect.ValueOf(what).IsZero() {
		return s
	}
	s.cards = slices.Clone(s.cards)
	for i, p := range s.snapshot.parts {
		s.cards[i] = p.Mark(bitset.New(p.Len()), &what).And(s.cards[i])
	}
	return s
}

// After returns up to limit designations that sort after the given one, in order.
func (s Set) After(designation string, limit int) []string {
	return s.Page(designation, limit).Designations()
}

// Page is [Set.After] for one who will read the cards.
func (s Set) Page(after string, limit int) Page {
	return s.snapshot.page(after, limit, 0, func(part int, first uint32) iter.Seq[uint32] { return s.cards[part].From(first) })
}

// Search returns the cards in whose title each word of the query starts a word,
// and those of whose designation the query is a part.
func (s Set) Search(query string) (Set, error) {
	return s.snapshot.search(func(part int, found bitset.Set) { found.And(s.cards[part]) }, text.Parse(query))
}

// search returns the cards that match every query. It lets keep remove from the cards of each part.
func (s *Snapshot) search(keep func(part int, found bitset.Set), queries ...text.Query) (Set, error) {
	set := Set{s, make([]bitset.Set, len(s.parts))}
	for i, p := range s.parts {
		index, err := p.Text()
		if err != nil {
			return Set{}, err
		}
		set.cards[i] = index.Find(queries[0], func(found bitset.Set) { keep(i, found) })
		for _, query := range queries[1:] {
			set.cards[i] = index.Find(query, func(found bitset.Set) { found.And(set.cards[i]) })
		}
	}
	return set, nil
}

// A Tally is how many cards have an id.
type Tally = segment.Tally

// Count tells how many of the cards have each label, type, section, class, status and product: by kind, the
// largest count first, and then by id. A card counts for its products and their wholes, but for no hidden product,
// and for no whole by way of one.
func (s Set) Count(hidden []string) map[string][]Tally {
	counter := s.snapshot.products().NewCounter(hidden)
	for i, p := range s.snapshot.parts {
		counter.Add(p.Segment, s.cards[i])
	}
	return counter.Tallies()
}
