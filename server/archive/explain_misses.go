package archive

import (
	"fmt"
	"slices"
	"strings"

	"dopusk/data/access"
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
func (h *hearing) findMisses() {
	if slices.Contains(h.Grants, adminRow) {
		return
	}
	lacksGrant := len(h.Grants) == 0 && h.isReading()
	var near, others []Ground
	for _, c := range h.covers {
		if wanted := c.Allow != "" && lacksGrant || c.Deny != "" && len(h.Grants) > 0 && c.BearsOn(h.rung()); !wanted {
			continue
		}
		switch g := h.ground(c); {
		case g.CoversUser != nil:
			if g.But = h.shortfalls(c.Rule); g.But != nil {
				near = append(near, g)
			}
		case c.Allow != "" && c.BearsOn(h.Action) && c.CountsOn(h.Date):
			others = append(others, g)
		}
	}
	slices.SortStableFunc(near, func(a, b Ground) int { return len(a.But) - len(b.But) })
	h.NearMisses, h.ForOthers = shortlist(near), shortlist(others)
}

func (h *hearing) isReading() bool { return slices.Contains(access.Ladder[:], h.Action) }

func (h *hearing) shortfalls(rule *access.Rule) (but []string) {
	if !rule.BearsOn(h.rung()) {
		but = append(but, fmt.Sprintf("it gives only %s", rule.Allow))
	}
	if h.Date < rule.From {
		but = append(but, "it does not begin until "+rule.From)
	} else if !rule.CountsOn(h.Date) {
		but = append(but, "its last day was "+rule.Until)
	}
	if way := h.model.Picks(rule.Except, h.user); way != nil {
		but = append(but, fmt.Sprintf("it excepts %s (%s)", h.login, strings.Join(way, "; ")))
	}
	return but
}
