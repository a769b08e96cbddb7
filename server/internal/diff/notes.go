package diff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"dopusk/data/access"
)

// notes say what the counts of one day, one context and the reading actions cannot show.
func (c *comparison) notes(people []userDiff) []string {
	notes := slices.Concat(c.editedDates(), c.laterRules(people), c.siteNotes())
	if edit := c.edits[timezoneID]; edit != nil {
		notes = append(notes, fmt.Sprintf("The timezone changes (%s), so dated rules start and end at other moments.", edit.Change))
	}
	var writers, lacking []string
	for _, p := range people {
		if p.writing {
			writers = append(writers, p.login)
		}
	}
	if writers != nil {
		notes = append(notes, fmt.Sprintf("The right to write, which is not counted here, changes for %s.", capped(writers, maxPeople)))
	}
	for _, id := range c.lacking {
		lacking = append(lacking, fmt.Sprintf("%s %s", id.Kind, id.ID))
	}
	if slices.Sort(lacking); lacking != nil {
		notes = append(notes, fmt.Sprintf("OLD lacks ids that cards now have: %s. Under OLD no rule names them, and a label that it lacks closes the card to all.", capped(lacking, maxNamed)))
	}
	return notes
}

// editedDates tells of the edited rules that do something else on another day.
func (c *comparison) editedDates() (notes []string) {
	for _, edit := range slices.SortedFunc(maps.Values(c.edits), compareCauses) {
		before, after := c.old.Model.Rules[edit.ID], c.new.Model.Rules[edit.ID]
		switch {
		case edit.Kind != "rule":
		case before != nil && after != nil && (edit.touches("from") || edit.touches("until")):
			notes = append(notes, fmt.Sprintf("The dates of rule %s move: it ran %s, and now runs %s.", edit.ID, term(before), term(after)))
		case after != nil && !c.new.inForce(after):
			notes = append(notes, fmt.Sprintf("Rule %s is not in force on %s: it runs %s.%s", edit.ID, c.new.date(), term(after), c.hint(after)))
		case after == nil && !c.old.inForce(before):
			notes = append(notes, fmt.Sprintf("Rule %s, which is removed, was not in force on %s: it ran %s.%s", edit.ID, c.old.date(), term(before), c.hint(before)))
		}
	}
	return notes
}

func (c *comparison) hint(rule *access.Rule) string {
	if rule.From <= c.new.date() {
		return ""
	}
	return " See its effect with --on " + rule.From + "."
}

func term(rule *access.Rule) string {
	switch {
	case rule.From != "" && rule.Until != "":
		return "from " + rule.From + " until " + rule.Until
	case rule.From != "":
		return "from " + rule.From
	case rule.Until != "":
		return "until " + rule.Until
	}
	return "always"
}

// laterRules tells of unedited rules that can bring out more of the change later:
// one that has yet to start, or a denial that will end.
func (c *comparison) laterRules(people []userDiff) []string {
	logins := each(people, func(p userDiff) string { return p.login })
	concerned := c.old.staff.Named(logins...).Plus(c.new.staff.Named(logins...))
	var found []*access.Rule
	for id, rule := range c.new.Model.Rules {
		changesLater := rule.From > c.new.date() || rule.Deny != "" && rule.Until >= c.new.date()
		if changesLater && c.edits[access.ID{Kind: "rule", ID: id}] == nil && c.old.peopleOf(rule).Plus(c.new.peopleOf(rule)).Overlaps(concerned) {
			found = append(found, rule)
		}
	}
	var described []string
	for _, rule := range slices.SortedFunc(slices.Values(found), func(a, b *access.Rule) int {
		return cmp.Or(cmp.Compare(c.nextChangeDate(a), c.nextChangeDate(b)), cmp.Compare(a.ID, b.ID))
	}) {
		described = append(described, fmt.Sprintf("%s (%s)", rule.ID, term(rule)))
	}
	if described == nil {
		return nil
	}
	return []string{fmt.Sprintf("A later day may differ, as dated rules also cover the people concerned: %s.", capped(described, sampleCount))}
}

func (c *comparison) nextChangeDate(rule *access.Rule) string {
	if rule.From > c.new.date() {
		return rule.From
	}
	return rule.Until
}

// siteNotes are due whenever anything changed: a site's row may hide an edit now and not later.
func (c *comparison) siteNotes() (notes []string) {
	if !c.siteChanged && len(c.edits) == 0 {
		return nil
	}
	subject := "Site policy"
	if c.siteChanged {
		subject = "Site policy changed, and"
	}
	before, after := c.old.Policy.SiteInputs(), c.new.Policy.SiteInputs()
	if before.Context || after.Context {
		given := "an empty one"
		if len(c.context) > 0 {
			given = "the given one"
		}
		notes = append(notes, fmt.Sprintf("%s reads the context: only %s is compared. Try others with --context.", subject, given))
	}
	if before.Time || after.Time {
		notes = append(notes, fmt.Sprintf("%s reads the time: only %s is compared. Try others with --on.", subject, c.new.Time.Format("Monday 2006-01-02 at 15:00")))
	}
	return notes
}
