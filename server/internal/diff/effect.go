package diff

import (
	"cmp"
	"crypto/sha256"
	"slices"
	"sync"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/cells"
	"dopusk/internal/message"
	"dopusk/server/internal/naming"
)

const sampleCount = 3

type digest = [sha256.Size]byte

// An effect is what going from one scope to another does. It keeps no bitmap, so that thousands fit in memory.
type effect struct {
	gained, lost tally
	blame
}

// A tally sums up a set of cards.
type tally struct {
	count   int
	digest  digest
	labels  []labelCount // highest first
	samples []sample     // from the highest labels
}

type labelCount struct {
	name  *message.Message
	label string
	rank  int
	count int
}

type sample struct {
	Designation string `json:"designation"`
	Title       string `json:"title"`
	Label       string `json:"label"`

	labelName *message.Message
}

// effectOf works once for each pair of scopes, whichever users and actions have it.
func (c *comparison) effectOf(before, after *access.Scope) *effect {
	grants, denials := c.rows.shift(before.Grants, after.Grants), c.rows.shift(before.Denials, after.Denials)
	if len(grants.byRule)+len(denials.byRule) == 0 {
		return nil
	}
	known, _ := c.effects.LoadOrStore([2]digest{grants.digest, denials.digest}, new(measured))
	m := known.(*measured)
	m.once.Do(func() { m.effect = c.measure(grants, denials) })
	return m.effect
}

type measured struct {
	once   sync.Once
	effect *effect
}

func (c *comparison) measure(grants, denials shift) (e *effect) {
	kept := &access.Scope{Grants: grants.kept, Denials: denials.kept}
	before := &access.Scope{Grants: grants.before, Denials: denials.before}
	after := &access.Scope{Grants: grants.after, Denials: denials.after}
	c.new.cards.Compare(c.old.cards, kept, before, after, func(gainedCards, lostCards catalog.Set) {
		gained, lost := moved{gainedCards, gainedCards.Within(c.none)}, moved{lostCards, lostCards.Within(c.none)}
		if !gained.empty || !lost.empty {
			e = &effect{c.note(&c.gained, gained), c.note(&c.lost, lost), c.blame(grants.byRule, denials.byRule, gained, lost)}
		}
	})
	return e
}

// moved is the cards that are gained, or lost.
type moved struct {
	catalog.Set
	empty bool
}

// A total is the cards that anyone gains, or loses.
type total struct {
	tallies sync.Map // by digest
	adding  sync.Mutex
	cards   catalog.Set
}

// note adds the cards to the total, and tallies them, once for all who have just those.
func (c *comparison) note(to *total, cards moved) tally {
	if cards.empty {
		return tally{}
	}
	sum := cards.Digest()
	if known, ok := to.tallies.Load(sum); ok {
		return known.(tally)
	}
	to.adding.Lock()
	if !cards.Within(to.cards) {
		to.cards = to.cards.Or(cards.Set)
	}
	to.adding.Unlock()
	t := c.tally(cards.Set)
	t.digest = sum
	to.tallies.Store(sum, t)
	return t
}

// A labelRow stands for the cards of one label, which the catalog remembers by the row's address.
type labelRow struct {
	access.Row
	name *message.Message
}

func labelRows(m *access.Model) (rows []*labelRow) {
	for _, label := range m.Labels {
		rows = append(rows, &labelRow{access.Row{What: access.What{Label: []string{label}}}, naming.Label(m, label)})
	}
	return rows
}

// tally leaves the digest out. Every card has one of the new revision's labels.
func (c *comparison) tally(cards catalog.Set) (t tally) {
	for rank, row := range slices.Backward(c.labels) {
		label := c.new.Model.Labels[rank]
		count, first := cards.Covered(&row.Row, sampleCount-len(t.samples))
		if t.count += count; count > 0 {
			t.labels = append(t.labels, labelCount{row.name, label, rank, count})
		}
		for _, designation := range first {
			t.samples = append(t.samples, sample{Designation: designation, Label: label, labelName: row.name})
		}
	}
	return t
}

// compareTallies puts first the one with more cards of the highest label.
func compareTallies(a, b tally) int {
	return slices.CompareFunc(b.labels, a.labels, func(x, y labelCount) int { return cmp.Or(x.rank-y.rank, x.count-y.count) })
}

func namesAny(what cells.What, ids map[access.ID]bool) bool {
	return slices.ContainsFunc(classifiedIDs(what), func(id access.ID) bool { return ids[id] })
}

// classifiedIDs returns the ids in the cells that classification fills.
func classifiedIDs(what cells.What) (all []access.ID) {
	for cell, ids := range what.Cells() {
		if cell == "document" || cell == "label" || cell == "status" {
			continue
		}
		for _, id := range ids {
			all = append(all, access.ID{Kind: cell, ID: id})
		}
	}
	return all
}
