package diff

import (
	"cmp"
	"maps"
	"slices"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// notes say what the counts of one day, one context and the reading actions cannot show.
func (c *comparison) notes(people []userDiff) []*message.Message {
	notes := slices.Concat(c.editedDates(), c.laterRules(people), c.siteNotes())
	if edit := c.edits[timezoneID]; edit != nil {
		notes = append(notes, message.New("diff.Timezone", edit.change))
	}
	var writers []string
	var lacking []*message.Message
	for _, p := range people {
		if p.writing {
			writers = append(writers, p.login)
		}
	}
	if writers != nil {
		notes = append(notes, message.New("diff.Writers", message.Capped(writers, maxPeople)))
	}
	for _, id := range c.lacking {
		lacking = append(lacking, message.Concat(message.Word(id.Kind), " ", id.ID))
	}
	slices.SortFunc(lacking, func(a, b *message.Message) int { return cmp.Compare(a.Error(), b.Error()) })
	if lacking != nil {
		notes = append(notes, message.New("diff.OldLacks", message.Capped(lacking, maxNamed)))
	}
	return notes
}

// editedDates tells of the edited rules that do something else on another day.
func (c *comparison) editedDates() (notes []*message.Message) {
	for _, edit := range slices.SortedFunc(maps.Values(c.edits), compareCauses) {
		before, after := c.old.Model.Rules[edit.ID], c.new.Model.Rules[edit.ID]
		switch {
		case edit.Kind != "rule":
		case before != nil && after != nil && (edit.touches("from") || edit.touches("until")):
			notes = append(notes, message.New("diff.DatesMove", edit.ID, term(before), term(after)))
		case after != nil && !c.new.inForce(after):
			notes = append(notes, message.New("diff.NotInForce", edit.ID, message.Day(c.new.date()), term(after), c.hint(after)))
		case after == nil && !c.old.inForce(before):
			notes = append(notes, message.New("diff.WasNotInForce", edit.ID, message.Day(c.old.date()), term(before), c.hint(before)))
		}
	}
	return notes
}

func (c *comparison) hint(rule *access.Rule) *message.Message {
	if rule.From <= c.new.date() {
		return nil
	}
	return message.New("diff.SeeOn", rule.From)
}

func term(rule *access.Rule) *message.Message {
	switch {
	case rule.From != "" && rule.Until != "":
		return message.New("diff.Period", message.Day(rule.From), message.Day(rule.Until))
	case rule.From != "":
		return message.New("sentence.From", message.Day(rule.From))
	case rule.Until != "":
		return message.New("sentence.Until", message.Day(rule.Until))
	}
	return message.New("diff.Always")
}

// laterRules tells of unedited rules that can bring out more of the change later:
// one that has yet to start, or a denial that will end.
func (c *comparison) laterRules(people []userDiff) []*message.Message {
	logins := each(people, func(p userDiff) string { return p.login })
	concerned := c.old.staff.Named(logins...).Plus(c.new.staff.Named(logins...))
	var found []*access.Rule
	for id, rule := range c.new.Model.Rules {
		changesLater := rule.From > c.new.date() || rule.Deny != "" && rule.Until >= c.new.date()
		if changesLater && c.edits[access.ID{Kind: "rule", ID: id}] == nil && c.old.peopleOf(rule).Plus(c.new.peopleOf(rule)).Overlaps(concerned) {
			found = append(found, rule)
		}
	}
	var described []*message.Message
	for _, rule := range slices.SortedFunc(slices.Values(found), func(a, b *access.Rule) int {
		return cmp.Or(cmp.Compare(c.nextChangeDate(a), c.nextChangeDate(b)), cmp.Compare(a.ID, b.ID))
	}) {
		described = append(described, message.Concat(rule.ID, " (", term(rule), ")"))
	}
	if described == nil {
		return nil
	}
	return []*message.Message{message.New("diff.LaterRules", message.Capped(described, sampleCount))}
}

func (c *comparison) nextChangeDate(rule *access.Rule) string {
	if rule.From > c.new.date() {
		return rule.From
	}
	return rule.Until
}

// siteNotes are due whenever anything changed: a site's row may hide an edit now and not later.
func (c *comparison) siteNotes() (notes []*message.Message) {
	if !c.siteChanged && len(c.edits) == 0 {
		return nil
	}
	subject := message.New("diff.Site")
	if c.siteChanged {
		subject = message.New("diff.SiteChanged")
	}
	before, after := c.old.Policy.SiteInputs(), c.new.Policy.SiteInputs()
	if before.Context || after.Context {
		given := message.New("diff.EmptyContext")
		if len(c.context) > 0 {
			given = message.New("diff.GivenContext")
		}
		notes = append(notes, message.New("diff.ReadsContext", subject, given))
	}
	if before.Time || after.Time {
		moment := message.New("diff.Moment", message.Word(c.new.Time.Weekday().String()), c.new.date(), c.new.Time.Format("15:00"))
		notes = append(notes, message.New("diff.ReadsTime", subject, moment))
	}
	return notes
}
