package archive

import (
	"context"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
)

// An Explanation is the policy's own decision, with all that bears on it.
type Explanation struct {
	policies.Decision
	Examined
	Revision string        `json:"revision"`
	User     *Person       `json:"user"` // nil if the rules have no such user
	Action   access.Action `json:"action"`
	Date     string        `json:"date"`

	LacksContext bool `json:"lacks_context"` // site policy reads a context, and none was given

	Rules  []Ground `json:"rules"`  // those of Denials, and then those of Grants
	Causes []Cause  `json:"causes"` // of a refusal

	NearMisses Shortlist `json:"near_misses"` // rules for this user and this card that do not count
	ForOthers  Shortlist `json:"for_others"`  // if the user has no grant, those that others have
}

// Explain tells whether the user may do the action with the document, and why.
func (e *Examiner) Explain(ctx context.Context, user string, in Inquiry) (Explanation, error) {
	m := e.view.Model
	if user == "" {
		return Explanation{}, refuse(ErrInvalid, "`user` is missing")
	}
	q, err := in.question(user, e.now, m.Location)
	if err != nil {
		return Explanation{}, err
	}
	examined, err := e.examine(in)
	if err == nil {
		err = e.record("explain", q.User, in)
	}
	if err != nil {
		return Explanation{}, err
	}
	h := hearing{model: m, login: q.User, user: m.Users[q.User], Explanation: Explanation{
		Decision: policies.Decision{Grants: []string{}, Denials: []string{}}, Examined: examined,
		Revision: e.view.ID, Action: in.Action, Date: q.Time.Format(time.DateOnly), LacksContext: e.view.Policy.LacksContext(q),
		Rules: []Ground{}, NearMisses: Shortlist{Rules: []Ground{}}, ForOthers: Shortlist{Rules: []Ground{}},
	}}
	if h.user != nil {
		h.User = new(personOf(h.user))
	}
	if h.Document != nil {
		if err := h.hear(ctx, e.view.Policy, q); err != nil {
			return Explanation{}, err
		}
	}
	h.Causes = h.causes()
	return h.Explanation, nil
}

// A hearing is an explanation in the making.
type hearing struct {
	Explanation
	model  *access.Model
	login  string
	user   *access.User   // nil if unknown
	covers []access.Cover // the rules and the user's site rows that cover the card
}

func (h *hearing) hear(ctx context.Context, policy *policies.Policy, q policies.Question) (err error) {
	h.Decision, err = policy.Decide(ctx, q, h.Action, *h.Document)
	if err != nil || h.user == nil || h.user.Disabled {
		return err
	}
	offers, err := policy.Offers(ctx, q)
	if err != nil {
		return err
	}
	h.covers = h.model.RulesOver(h.Document, slices.Values(slices.AppendSeq(offers, maps.Values(h.model.Rules))))
	slices.Sort(h.Denials)
	slices.Sort(h.Grants)
	for _, id := range h.Denials {
		h.Rules = append(h.Rules, h.deciding(id, "deny"))
	}
	for _, id := range h.Grants {
		h.Rules = append(h.Rules, h.deciding(id, "allow"))
	}
	h.findMisses()
	return nil
}

// deciding describes a row that the policy named. Site rows may share an id, and the first that fits stands for all.
func (h *hearing) deciding(id, effect string) Ground {
	if g, isBuiltin := builtinGround(id, h.user); isBuiltin {
		g.CoversCard = []string{"as every card"}
		if id == clearanceRow {
			g.CoversCard = []string{"label " + h.Document.Label + ", above " + h.user.Clearance}
		}
		return g
	}
	for _, c := range h.covers {
		if c.ID == id && (c.Deny != "") == (effect == "deny") && c.BearsOn(h.rung()) {
			return h.ground(c)
		}
	}
	return Ground{Rule: id, Effect: effect}
}

// rung is the reading action whose denials bear on the one that was asked.
func (h *hearing) rung() access.Action {
	if h.Action == access.Edit {
		return access.Copy
	}
	return h.Action
}

func (h *hearing) ground(c access.Cover) Ground {
	g := groundOf(h.model, c.Rule, h.user)
	g.CoversCard = c.Way
	return g
}
