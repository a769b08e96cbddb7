package diff

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"dopusk/internal/message"
)

// A Format is a way to write a report.
type Format string

// The formats. Only JSON leaves nothing out.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	JSON     Format = "json"
)

// These keep a review within a comment on a merge request.
const maxSharedChanges, maxListed, maxPeople, maxNamed = 15, 15, 10, 5

// Write writes the report.
func (r *Report) Write(out io.Writer, format Format) error {
	w := bufio.NewWriter(out)
	switch format {
	case Text:
		r.review(writer{textPage{w}, message.Plain})
	case Markdown:
		r.review(writer{markdownPage{w}, message.Plain})
	case JSON:
		if err := r.writeJSON(w); err != nil {
			return err
		}
	default:
		return fmt.Errorf("unknown format %q: use text, markdown or json", format)
	}
	return w.Flush()
}

// Text is the report as plain text, in any language.
func (r *Report) Text(language *message.Language) string {
	var text strings.Builder
	r.review(writer{textPage{&text}, language})
	return text.String()
}

func (r *Report) review(p writer) {
	p.title(r.summary())
	list(p, message.New("diff.Notes"), r.notes, func(note *message.Message) { p.item(0, note) })
	list(p, message.New("diff.Causes"), r.causes, func(c *Cause) { c.write(p) })
	sharedChanges := r.sharedChanges()
	for _, c := range sharedChanges[:min(len(sharedChanges), maxSharedChanges)] {
		c.write(p, len(r.causes) > 1)
	}
	if len(sharedChanges) > maxSharedChanges {
		people, gainers := 0, 0
		for _, c := range sharedChanges[maxSharedChanges:] {
			if people += len(c.people); c.gains != nil {
				gainers += len(c.people)
			}
		}
		p.paragraph(message.New("diff.NotListed", people, gainers))
	}
	list(p, message.New("diff.Idle"), r.idle, func(c *Cause) { c.write(p) })
	if r.Replay != nil {
		r.Replay.review(p)
	}
}

func (r *Report) summary() *message.Message {
	gainers, losers := map[string]bool{}, map[string]bool{}
	for _, c := range r.changes {
		if c.gained.count > 0 {
			gainers[c.user.ID] = true
		}
		if c.lost.count > 0 {
			losers[c.user.ID] = true
		}
	}
	switch cards := message.New("diff.Cards", r.cards); {
	case r.changes == nil && r.notes != nil:
		return message.New("diff.NoChangeButNotes", message.Day(r.date), cards)
	case r.changes == nil:
		return message.New("diff.NoChange", message.Day(r.date), cards)
	}
	gain, loss := message.New("diff.NobodyGains"), message.New("diff.NobodyLoses")
	if len(gainers) > 0 {
		gain = message.New("diff.PeopleGain", len(gainers), r.gained.describe())
	}
	if len(losers) > 0 {
		loss = message.New("diff.PeopleLose", len(losers), r.lost.describe())
	}
	return message.New("diff.Summary", message.Day(r.date), gain, loss)
}

func list[T any](p writer, heading *message.Message, items []T, write func(T)) {
	if len(items) > 0 {
		p.heading(heading)
	}
	for _, item := range items[:min(len(items), maxListed)] {
		write(item)
	}
	if len(items) > maxListed {
		p.item(0, message.New("diff.More", len(items)-maxListed))
	}
}

func (c *Cause) write(p writer) {
	p.item(0, message.Concat(c.located(), ": ", c.change))
	if c.Reason != "" {
		p.item(1, message.New("diff.Reason", c.Reason))
	}
}

func (c *Cause) located() *message.Message {
	place := message.Named(c.Place, filepath.Base(c.Place))
	switch {
	case c.Place == "":
		return c.name()
	case c.change == removed:
		return message.New("diff.WasAt", c.name(), place)
	}
	return message.Concat(c.name(), " (", place, ")")
}

func (c *sharedChange) write(p writer, withCauses bool) {
	var people []string
	for _, user := range c.people {
		if people = append(people, user.ID); user.Name != "" {
			people[len(people)-1] += " (" + user.Name + ")"
		}
	}
	gain, lose := message.New("diff.Gain"), message.New("diff.Lose")
	if len(people) == 1 {
		gain, lose = message.New("diff.Gains"), message.New("diff.Loses")
		p.heading(message.Concat(people[0]))
	} else {
		p.heading(message.New("diff.People", len(people), message.Capped(people, maxPeople)))
	}
	shown := map[string]bool{}
	for _, s := range c.gains {
		s.write(p, gain, shown)
	}
	for _, s := range c.losses {
		s.write(p, lose, shown)
	}
	if withCauses && len(c.causes) > 0 {
		p.item(0, message.New("diff.BecauseOf", message.Capped(each(c.causes, (*Cause).name), maxNamed)))
	}
	if len(c.through) > 0 {
		p.item(0, message.New("diff.Through", message.Capped(each(c.through, (*Cause).located), sampleCount)))
	}
}

// write does not repeat a sample: the actions of a ladder mostly share theirs.
func (s actionChange) write(p writer, verb *message.Message, shown map[string]bool) {
	p.item(0, message.New("diff.ActionsOn", verb, message.Join(each(s.actions, message.Word), ", "), s.describe()))
	written := 0
	for _, card := range s.samples {
		if !shown[card.Designation] {
			p.item(1, message.Concat(card.Designation, " (", card.labelName, strings.TrimSuffix(") — "+card.Title, " — ")))
			shown[card.Designation], written = true, written+1
		}
	}
	if 0 < written && written < s.count {
		p.item(1, message.New("diff.More", s.count-written))
	}
}

func (t tally) describe() *message.Message {
	if len(t.labels) == 1 {
		return message.New("diff.CardsOfLabel", t.count, t.labels[0].name)
	}
	labels := each(t.labels, func(l labelCount) *message.Message { return message.New("diff.LabelCount", l.count, l.name) })
	return message.New("diff.CardsByLabel", t.count, message.Join(labels, ", "))
}

func each[T, U any](items []T, text func(T) U) (texts []U) {
	for _, item := range items {
		texts = append(texts, text(item))
	}
	return texts
}
