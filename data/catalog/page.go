package catalog

import (
	"iter"
	"slices"
	"strings"

	"dopusk/data/access"
)

// A Page is some of a snapshot's cards, in order of designation.
type Page struct {
	snapshot *Snapshot
	places   []place
}

type place struct {
	part int
	n    uint32
}

func (s *Snapshot) designation(at place) string { return s.parts[at.part].Designation(at.n) }

// page takes the first few of the cards that each part gives from a number on. There may be so many in all.
func (s *Snapshot) page(after string, limit, about int, cardsFrom func(part int, first uint32) iter.Seq[uint32]) Page {
	if limit <= 0 {
		return Page{snapshot: s}
	}
	places := make([]place, 0, min(limit, max(about, 64)))
	for i, p := range s.parts {
		had := len(places)
		for n := range cardsFrom(i, p.After(after)) {
			if places = append(places, place{i, n}); len(places)-had == limit {
				break
			}
		}
	}
	if len(s.parts) > 1 {
		slices.SortFunc(places, func(a, b place) int { return strings.Compare(s.designation(a), s.designation(b)) })
	}
	return Page{s, places}.First(limit)
}

// First returns the page with at most so many cards.
func (p Page) First(cards int) Page { return Page{p.snapshot, p.places[:min(cards, len(p.places))]} }

// Last returns the last card's designation, or nothing for an empty page.
func (p Page) Last() string {
	if len(p.places) == 0 {
		return ""
	}
	return p.snapshot.designation(p.places[len(p.places)-1])
}

// Designations gives nil for an empty page.
func (p Page) Designations() (all []string) {
	all = slices.Grow(all, len(p.places))
	for _, at := range p.places {
		all = append(all, p.snapshot.designation(at))
	}
	return all
}

// Each visits each card with its classification, and with the user's rows that cover it, which it must not keep.
func (p Page) Each(r *Reach, visit func(stored *Card, classified access.Document, over access.Covering)) error {
	cards, err := p.snapshot.read(p.places)
	over := make(access.Covering, 0, 16)
	for i, card := range cards {
		at := p.places[i]
		over = p.snapshot.overAt(over[:0], r, at)
		visit(card, p.snapshot.parts[at.part].Document(at.n), over)
	}
	return err
}

// read reads the cards of each part together.
func (s *Snapshot) read(places []place) ([]*Card, error) {
	if err := s.checkNotSwept(); err != nil {
		return nil, err
	}
	cards, numbers := make([]*Card, len(places)), make([]uint32, 0, len(places))
	for part, p := range s.parts {
		numbers = numbers[:0]
		for _, at := range places {
			if at.part == part {
				numbers = append(numbers, at.n)
			}
		}
		read, err := p.Read(numbers)
		if err != nil {
			return nil, err
		}
		for i, at := range places {
			if at.part == part {
				cards[i], read = &read[0], read[1:]
			}
		}
	}
	return cards, nil
}
