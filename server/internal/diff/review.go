package diff

import (
	"bufio"
	"fmt"
	"io"
	"strings"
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
		r.review(textPage{w})
	case Markdown:
		r.review(markdownPage{w})
	case JSON:
		if err := r.writeJSON(w); err != nil {
			return err
		}
	default:
		return fmt.Errorf("unknown format %q: use text, markdown or json", format)
	}
	return w.Flush()
}

func (r *Report) review(p page) {
	p.title(r.summary())
	list(p, "Not shown by the counts", r.notes, func(note string) { p.item(0, note) })
	list(p, "Causes", r.causes, func(c *Cause) { c.write(p) })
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
		p.paragraph(fmt.Sprintf("Not listed: %s, %d of them with gains. --format json lists everyone.", count(people, "more person", "more people"), gainers))
	}
	list(p, "Edits that change nobody's cards on this day", r.idle, func(c *Cause) { c.write(p) })
}

func (r *Report) summary() string {
	gainers, losers := map[string]bool{}, map[string]bool{}
	for _, c := range r.changes {
		if c.gained.count > 0 {
			gainers[c.user.ID] = true
		}
		if c.lost.count > 0 {
			losers[c.user.ID] = true
		}
	}
	if r.changes == nil {
		summary := fmt.Sprintf("On %s nobody gains or loses any of the archive's %s", r.date, count(r.cards, "card", "cards"))
		if r.notes != nil {
			return summary + ", but see below."
		}
		return summary + "."
	}
	part := func(people int, verb string, t tally) string {
		switch people {
		case 0:
			return "nobody " + verb + "s"
		case 1:
			return fmt.Sprintf("1 person %ss access to %s", verb, t)
		}
		return fmt.Sprintf("%d people %s access to %s in all", people, verb, t)
	}
	return fmt.Sprintf("On %s, %s; %s.", r.date, part(len(gainers), "gain", r.gained), part(len(losers), "lose", r.lost))
}

func list[T any](p page, heading string, items []T, write func(T)) {
	if len(items) > 0 {
		p.heading(heading)
	}
	for _, item := range items[:min(len(items), maxListed)] {
		write(item)
	}
	if len(items) > maxListed {
		p.item(0, fmt.Sprintf("and %d more", len(items)-maxListed))
	}
}

func (c *Cause) write(p page) {
	p.item(0, c.located()+": "+c.Change)
	if c.Reason != "" {
		p.item(1, "reason: "+c.Reason)
	}
}

func (c *Cause) located() string {
	switch {
	case c.Place == "":
		return c.name()
	case c.Change == removed:
		return fmt.Sprintf("%s (was at %s)", c.name(), c.Place)
	}
	return fmt.Sprintf("%s (%s)", c.name(), c.Place)
}

func (c *sharedChange) write(p page, withCauses bool) {
	var people []string
	for _, user := range c.people {
		if people = append(people, user.ID); user.Name != "" {
			people[len(people)-1] += " (" + user.Name + ")"
		}
	}
	gain, lose := "gain", "lose"
	if len(people) == 1 {
		gain, lose = "gains", "loses"
		p.heading(people[0])
	} else {
		p.heading(fmt.Sprintf("%d people: %s", len(people), capped(people, maxPeople)))
	}
	shown := map[string]bool{}
	for _, s := range c.gains {
		s.write(p, gain, shown)
	}
	for _, s := range c.losses {
		s.write(p, lose, shown)
	}
	if withCauses && len(c.causes) > 0 {
		p.item(0, "because of "+capped(each(c.causes, (*Cause).name), maxNamed))
	}
	if len(c.through) > 0 {
		p.item(0, "through "+capped(each(c.through, (*Cause).located), sampleCount))
	}
}

// write does not repeat a sample: the actions of a ladder mostly share theirs.
func (s actionChange) write(p page, verb string, shown map[string]bool) {
	p.item(0, fmt.Sprintf("%s %s on %s", verb, strings.Join(s.actions, ", "), s.tally))
	written := 0
	for _, card := range s.samples {
		if !shown[card.Designation] {
			p.item(1, strings.TrimSuffix(fmt.Sprintf("%s (%s) — %s", card.Designation, card.Label, card.Title), " — "))
			shown[card.Designation], written = true, written+1
		}
	}
	if 0 < written && written < s.count {
		p.item(1, fmt.Sprintf("and %d more", s.count-written))
	}
}

func (t tally) String() string {
	if len(t.labels) == 1 {
		return count(t.count, t.labels[0].label+" card", t.labels[0].label+" cards")
	}
	labels := each(t.labels, func(l labelCount) string { return fmt.Sprintf("%d %s", l.count, l.label) })
	return fmt.Sprintf("%d cards (%s)", t.count, strings.Join(labels, ", "))
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

func capped(items []string, limit int) string {
	if len(items) <= limit {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
}

func each[T any](items []T, text func(T) string) (texts []string) {
	for _, item := range items {
		texts = append(texts, text(item))
	}
	return texts
}
