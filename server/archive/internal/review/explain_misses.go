package review

import (
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/internal/message"
)

const maxShortlist = 5

// A Shortlist is the first few of some rules.
type Shortlist struct {
	Rules []Ground `json:"rules"`
	Total int      `json:"total"`
}

func shortlist(all []Ground) Shortlist {
	return Shortlist{append([]Ground{}, all[:min(len(all), maxShortlist)]...), len(all)}
}

// findMisses looks at grants only if one is lacking, and at denials only if the user has a grant for them to beat.
func (x *explainer) findMisses() {
	if slices.Contains(x.Grants, adminRow) {
		return
	}
	lacksGrant := len(x.Grants) == 0 && x.isReading()
	var near, others []Ground
	for _, c := range x.covers {
		if wanted := c.Allow != "" && lacksGrant || c.Deny != "" && len(x.Grants) > 0 && c.BearsOn(x.readingAction()); !wanted {
			continue
		}
		switch g := x.describe(c); {
		case g.CoversUser != nil:
			if g.But = x.shortfalls(c.Rule); g.But != nil {
				near = append(near, g)
			}
		case c.Allow != "" && c.BearsOn(x.Action) && c.CountsOn(x.Date):
			others = append(others, g)
		}
	}
	slices.SortStableFunc(near, func(a, b Ground) int { return len(a.But) - len(b.But) })
	x.NearMisses, x.ForOthers = shortlist(near), shortlist(others)
}

func (x *explainer) isReading() bool { return slices.Contains(access.Ladder[:], x.Action) }

func (x *explainer) shortfalls(rule *access.Rule) (but []string) {
	add := func(key message.Key, args ...any) { but = append(but, x.language.Sentence(message.New(key, args...))) }
	if !rule.BearsOn(x.readingAction()) {
		add("explain.GivesOnly", message.Word(rule.Allow))
	}
	if x.Date < rule.From {
		add("explain.NotYet", message.Day(rule.From))
	} else if !rule.CountsOn(x.Date) {
		add("explain.Expired", message.Day(rule.Until))
	}
	if way := x.model.Picks(rule.Except, x.user); way != nil && x.language == message.Plain {
		add("explain.ExceptsHow", x.login, strings.Join(way, "; "))
	} else if way != nil { // a page reads the whole rule out, with its exception
		add("explain.Excepts", x.login)
	}
	return but
}
