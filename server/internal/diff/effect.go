package diff

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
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
	key := [2][2]digest{
		{c.old.digest(before.Grants), c.old.digest(before.Denials)},
		{c.new.digest(after.Grants), c.new.digest(after.Denials)},
	}
	if key[0] == key[1] && !c.anyReclassified(after.Grants) && !c.anyReclassified(after.Denials) {
		return nil
	}
	work, _ := c.effects.LoadOrStore(key, sync.OnceValue(func() *effect { return c.measure(before, after) }))
	return work.(func() *effect)()
}

func (c *comparison) measure(before, after *access.Scope) *effect {
	had, has := c.old.cards.Reach(before).In(c.new.cards), c.new.cards.Reach(after)
	gained, lost := has.Without(had), had.Without(has)
	if gained.Len()+lost.Len() == 0 {
		return nil
	}
	c.tallying.Lock()
	c.gained, c.lost = c.gained.Or(gained), c.lost.Or(lost)
	c.tallying.Unlock()
	return &effect{c.tally(gained), c.tally(lost), c.blame(c.rowChanges(before.Grants, after.Grants), c.rowChanges(before.Denials, after.Denials), gained, lost)}
}

func (c *comparison) tally(cards catalog.Set) tally {
	t := tally{count: cards.Len()}
	if t.count == 0 {
		return t
	}
	t.digest = cards.Digest()
	for rank, label := range slices.Backward(c.new.Model.Labels) {
		some := cards.Where(access.What{Label: []string{label}})
		if some.Len() > 0 {
			t.labels = append(t.labels, labelCount{naming.Label(c.new.Model, label), label, rank, some.Len()})
		}
		for _, designation := range some.After("", sampleCount-len(t.samples)) {
			t.samples = append(t.samples, sample{Designation: designation, Label: label, labelName: naming.Label(c.new.Model, label)})
		}
	}
	return t
}

// compareTallies puts first the one with more cards of the highest label.
func compareTallies(a, b tally) int {
	return slices.CompareFunc(b.labels, a.labels, func(x, y labelCount) int { return cmp.Or(x.rank-y.rank, x.count-y.count) })
}

func (s *side) digest(rows []*access.Row) digest {
	text := make([]byte, 0, len(rows)*sha256.Size)
	for _, row := range rows {
		sum := s.rowDigest(row)
		text = append(text, sum[:]...)
	}
	return sha256.Sum256(text)
}

// rowDigest remembers only the access map's rows: a site's rule may give each user another.
func (s *side) rowDigest(row *access.Row) digest {
	if sum, known := s.digests.Load(row.Rule); known {
		return sum.(digest)
	}
	text, _ := json.Marshal(row) // cannot fail on strings
	sum := sha256.Sum256(text)
	if s.Model.Rules[row.Rule] != nil {
		s.digests.Store(row.Rule, sum)
	}
	return sum
}

func (c *comparison) anyReclassified(rows []*access.Row) bool {
	return len(c.reclassified) > 0 && slices.ContainsFunc(rows, func(row *access.Row) bool {
		return namesAny(cells.What(row.What), c.reclassified)
	})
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
