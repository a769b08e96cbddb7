package diff

import (
	"cmp"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/internal/cells"
	"dopusk/internal/message"
)

const clearanceRow = "clearance"

// A blame says why one scope reaches other cards than another.
type blame struct {
	causes   []*Cause
	through  []*Cause // rules that were not edited, but cover other people or cards
	personal bool     // some row came or went, perhaps because of who the user is
}

// blame keeps only the rules that account for a card.
func (c *comparison) blame(grants, denials map[string]rowChange, gained, lost moved) (b blame) {
	for rule, s := range grants {
		if coversMore(gained, c.new, s.after, c.old, s.before) || coversMore(lost, c.old, s.before, c.new, s.after) {
			c.addCauses(&b, rule, s)
		}
	}
	for rule, s := range denials {
		if coversMore(lost, c.new, s.after, c.old, s.before) || coversMore(gained, c.old, s.before, c.new, s.after) {
			c.addCauses(&b, rule, s)
		}
	}
	b.causes, b.through = distinct(b.causes), distinct(b.through)
	return b
}

// coversMore reports whether the first rows cover one of the cards that the second do not.
func coversMore(cards moved, here *side, rows []*access.Row, there *side, others []*access.Row) bool {
	return !cards.empty && slices.ContainsFunc(rows, func(row *access.Row) bool {
		return cards.In(here.cards).CoveredMore(row, there.cards, others)
	})
}

func (c *comparison) addCauses(b *blame, id string, s rowChange) {
	edit, rule := c.edits[access.ID{Kind: "rule", ID: id}], c.new.Model.Rules[id]
	stays := s.before != nil && s.after != nil
	switch {
	case edit != nil:
		b.causes, b.personal = append(b.causes, edit), b.personal || !stays
	case rule != nil && c.old.inForce(rule) != c.new.inForce(rule):
		b.causes, b.through = append(b.causes, c.edits[timezoneID]), append(b.through, c.intern(ruleCause(rule)))
	case rule != nil:
		b.through, b.personal = append(b.through, c.intern(ruleCause(rule))), b.personal || !stays
	case id == clearanceRow || strings.HasPrefix(id, "role:"):
		b.causes, b.personal = append(b.causes, c.edits[labelsID]), true
	case c.siteChanged:
		b.causes, b.personal = append(b.causes, c.siteCause(id)), true
	default:
		b.through, b.personal = append(b.through, c.siteCause(id)), true
		if c.new.Policy.SiteInputs().Time {
			b.causes = append(b.causes, c.edits[timezoneID])
		}
	}
	if stays {
		for _, row := range slices.Concat(s.before, s.after) {
			b.causes = append(b.causes, c.reclassifyingEdits(row.What)...)
		}
	}
}

// reclassifyingEdits returns the edits by which the same cells may cover other cards.
func (c *comparison) reclassifyingEdits(what access.What) (causes []*Cause) {
	kinds := map[string]bool{}
	for _, id := range classifiedIDs(cells.What(what)) {
		if edit := c.edits[id]; id.Kind == "product" && (edit.touches("parts") || edit.touches("items")) {
			causes = append(causes, edit)
		} else if c.reclassified[id] {
			kinds[id.Kind] = true
		}
	}
	if len(kinds) == 0 {
		return causes
	}
	for id, edit := range c.edits { // a card that leaves one type or section was often taken by another
		if id.Kind == "section" && kinds["section"] || id.Kind == "type" && (kinds["type"] || kinds["class"]) {
			causes = append(causes, edit)
		}
	}
	return causes
}

func (c *comparison) siteCause(id string) *Cause {
	before, after := c.old.sitePlace(id), c.new.sitePlace(id)
	cause := &Cause{Kind: "site rule", ID: id, Place: lineOf(cmp.Or(after, before))}
	switch {
	case !c.siteChanged:
	case before == nil && after != nil:
		cause.withChange(added)
	case before != nil && after == nil:
		cause.withChange(removed)
	default:
		cause.withChange(message.New("diff.SiteEdited"))
	}
	return c.intern(cause)
}

func (c *comparison) intern(rule *Cause) *Cause {
	known, _ := c.rules.LoadOrStore(rule.ID, rule)
	return known.(*Cause)
}

// personalCauses returns the edits that bear on which rules cover the user.
func (c *comparison) personalCauses(login string) []*Cause {
	before, after := c.old.membership(login), c.new.membership(login)
	causes := []*Cause{c.edits[access.ID{Kind: "user", ID: login}]}
	for _, id := range slices.Concat(keysOfBoth(before.memberOf, after.memberOf), keysOfBoth(before.headOver, after.headOver)) {
		edit, a, b := c.edits[access.ID{Kind: "group", ID: id}], c.old.Model.Groups[id], c.new.Model.Groups[id]
		isHead := a != nil && a.Head == login || b != nil && b.Head == login
		isAffected := before.memberOf[id] || after.memberOf[id] || before.headOver[id] != after.headOver[id]
		if edit.touches("head") && isHead || edit.touches("parent") && isAffected {
			causes = append(causes, edit)
		}
	}
	return append(causes, c.chiefEdits[login]...)
}

// editsByChief serves site policy, which alone reads a product's chief.
func (c *comparison) editsByChief() map[string][]*Cause {
	byChief := map[string][]*Cause{}
	for _, s := range []*side{c.old, c.new} {
		for id, product := range s.Model.Products {
			if edit := c.edits[access.ID{Kind: "product", ID: id}]; len(s.site) > 0 && edit.touches("chief") {
				byChief[product.Chief] = append(byChief[product.Chief], edit)
			}
		}
	}
	return byChief
}

// distinct also drops nil, which stands for an edit that was not made.
func distinct(causes []*Cause) []*Cause {
	causes = slices.DeleteFunc(causes, func(c *Cause) bool { return c == nil })
	slices.SortFunc(causes, compareCauses)
	return slices.Clone(slices.Compact(causes))
}
