package usage

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
)

// Period is how far back use is looked for, unless another start is given.
const Period = 90 * 24 * time.Hour

// A Use is when one person last used one grant. A time is zero if they did not.
type Use struct {
	Last time.Time // an allowed decision, card, view or copy; for a grant of `card`, a listing too
	// Listed is when a listing last showed them one of its cards.
	Listed time.Time
}

// A Grant is a rule that allows, with its use.
type Grant struct {
	*access.Rule
	Covers []string       // the logins, in order, of its people who are not disabled
	By     map[string]Use // by login; some may no longer be covered
	// Young is when the grant began to count, if that is known and was after the period began. It may be a day to come.
	Young time.Time
}

// Usage is the use of all grants in a period.
type Usage struct {
	Span
	Grants []*Grant // by id
	Agents bool     // a bundle was handed out, and what an agent decides is not in the log
}

// Of reads the log from that time on, for the view's grants. It checks no caller, and hides nothing.
func Of(ctx context.Context, c *core.Core, v *core.View, since time.Time) (*Usage, error) {
	return Watch(ctx, c, v, since, func(*access.Rule, string, time.Time, []string) error { return nil })
}

// A Watcher is told of each use that [Use.Last] counts. Its cards are none for a filter, and the whole page for a listing.
type Watcher func(grant *access.Rule, user string, when time.Time, cards []string) error

// Watch is [Of] for a caller that minds which cards were used.
func Watch(ctx context.Context, c *core.Core, v *core.View, since time.Time, watch Watcher) (*Usage, error) {
	log, err := c.Audit.Read()
	if err != nil {
		return nil, err
	}
	u := new(Usage)
	if u.Span, err = spanOf(ctx, log, since); err != nil {
		return nil, err
	}
	renamed, err := movesSince(ctx, log, since)
	if err != nil {
		return nil, err
	}
	grants := map[string]*Grant{}
	for _, id := range slices.Sorted(maps.Keys(v.Model.Rules)) {
		if rule := v.Model.Rules[id]; rule.Allow != "" {
			covers := slices.DeleteFunc(v.Model.Covered(rule), func(login string) bool { return v.Model.Users[login].Disabled })
			grants[id] = &Grant{Rule: rule, Covers: covers, By: map[string]Use{}}
			if from, err := time.ParseInLocation(time.DateOnly, rule.From, v.Model.Location); err == nil && from.After(since) {
				grants[id].Young = from
			}
			u.Grants = append(u.Grants, grants[id])
		}
	}
	a := newAsker(c, v.Written, v.Cards, c.Now())
	judge := func(ctx context.Context, e *entry) (_ *entry, err error) {
		if !e.Result.Allow {
			return nil, nil
		} else if isListing(e) {
			e.Result.Grants, err = a.grantsListed(ctx, e, renamed)
		}
		return e, err
	}
	query := audit.Query{Filter: audit.Filter{Events: append([]string{"list", "filter", "bundle", "revision"}, openings...), From: since}}
	u.Garbled, err = read(ctx, log, query, judge, func(e *entry) error {
		u.Agents = u.Agents || e.Event == "bundle"
		for id := range strings.SplitSeq(e.Input.Details.Added, "|") {
			if g := grants[id]; g != nil {
				g.Young = later(g.Young, e.Time)
			}
		}
		for _, id := range e.Result.Grants {
			if g := grants[id]; g != nil {
				if err := g.note(e, renamed, watch); err != nil {
					return err
				}
			}
		}
		return nil
	})
	return core.Unless(u, err)
}

func isListing(e *entry) bool { return e.Event == "list" || e.Event == "filter" }

// grantsListed asks the policy, because a listing's record names its cards and no rules.
// A filter lets an application list whatever the user's grants cover.
func (a *asker) grantsListed(ctx context.Context, e *entry, renamed moves) (ids []string, err error) {
	if e.Caller.User != "" && e.Caller.User != e.Input.User { // an admin looked at what they would see
		return nil, nil
	}
	scopes, err := a.scopes(ctx, e.Input.User, e)
	if err != nil {
		return nil, err
	}
	add := func(rows []access.Bearing) {
		for _, row := range rows {
			if !row.Denies && row.Actions.Has(e.Input.Action) && !slices.Contains(ids, row.Rule) {
				ids = append(ids, row.Rule)
			}
		}
	}
	if e.Event == "filter" {
		add(scopes.Rows)
	}
	over := make(access.Covering, 0, 16)
	for _, designation := range e.Result.Documents {
		over, _ := a.Cards.Over(over, scopes, renamed.follow(designation, e.Time))
		add(over)
	}
	return ids, nil
}

func (g *Grant) note(e *entry, renamed moves, watch Watcher) (err error) {
	use := g.By[e.Input.User]
	if isListing(e) {
		use.Listed = later(use.Listed, e.Time)
	}
	if !isListing(e) || g.Allow == access.Card {
		use.Last, err = later(use.Last, e.Time), watch(g.Rule, e.Input.User, e.Time, e.cards(renamed))
	}
	g.By[e.Input.User] = use
	return err
}

// cards are by their designations of today.
func (e *entry) cards(renamed moves) (cards []string) {
	if !isListing(e) {
		return []string{renamed.follow(e.Input.Document, e.Time)}
	}
	for _, designation := range e.Result.Documents {
		cards = append(cards, renamed.follow(designation, e.Time))
	}
	return cards
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// Total counts those who used the grant and those who only saw its cards in listings, and gives the last use.
func (g *Grant) Total() (used, onlyListed int, last time.Time) {
	for _, use := range g.By {
		if last = later(last, use.Last); use.Last.IsZero() {
			onlyListed++
		} else {
			used++
		}
	}
	return used, onlyListed, last
}
