package review

import (
	"context"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/policies"
	"dopusk/server/archive/internal/refusal"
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
	Past         bool `json:"past,omitzero"` // the day is over, and the answer is by today's rules and cards, not by those of that day

	Rules  []Ground `json:"rules"`  // those of Denials, and then those of Grants
	Causes []Cause  `json:"causes"` // of a refusal

	NearMisses Shortlist `json:"near_misses"` // rules for this user and this card that do not count
	ForOthers  Shortlist `json:"for_others"`  // if the user has no grant, those that others have
}

// Explain tells whether the user may do the action with the document, and why.
func (e *Examiner) Explain(ctx context.Context, user string, in Inquiry) (Explanation, error) {
	m := e.view.Model
	if user == "" {
		return Explanation{}, refusal.New(refusal.ErrInvalid, "input.NoUser")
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
	x := explainer{language: message.LanguageOf(ctx), model: m, login: q.User, user: m.Users[q.User], suspended: e.view.Suspended[q.User].ID != "", Explanation: Explanation{
		Decision: policies.Decision{Grants: []string{}, Denials: []string{}}, Examined: examined,
		Revision: e.view.ID, Action: in.Action, Date: q.Time.Format(time.DateOnly), LacksContext: e.view.Policy.LacksContext(q), Past: isPast(q, e.now),
		Rules: []Ground{}, NearMisses: Shortlist{Rules: []Ground{}}, ForOthers: Shortlist{Rules: []Ground{}},
	}}
	if x.user != nil {
		x.User = new(personOf(x.user))
	}
	if x.Document != nil {
		if err := x.askPolicy(ctx, e.view.Policy, q); err != nil {
			return Explanation{}, err
		}
	}
	x.Causes = x.causes()
	return x.Explanation, nil
}

// An explainer builds one explanation.
type explainer struct {
	Explanation
	language  *message.Language
	model     *access.Model
	login     string
	user      *access.User // nil if unknown
	suspended bool
	covers    []access.Cover // the rules and the user's site rows that cover the card
}

func (x *explainer) askPolicy(ctx context.Context, policy *policies.Policy, q policies.Question) (err error) {
	x.Decision, err = policy.Decide(ctx, q, x.Action, *x.Document)
	if err != nil || x.user == nil || x.user.Disabled {
		return err
	}
	offers, err := policy.Offers(ctx, q)
	if err != nil {
		return err
	}
	x.covers = x.model.RulesOver(x.Document, slices.Values(slices.AppendSeq(offers, maps.Values(x.model.Rules))))
	slices.Sort(x.Denials)
	slices.Sort(x.Grants)
	for _, id := range x.Denials {
		x.Rules = append(x.Rules, x.deciding(id, "deny"))
	}
	for _, id := range x.Grants {
		x.Rules = append(x.Rules, x.deciding(id, "allow"))
	}
	x.findMisses()
	return nil
}

// deciding describes a row that the policy named. Site rows may share an id, and the first that fits stands for all.
func (x *explainer) deciding(id, effect string) Ground {
	if g, isBuiltin := describeBuiltin(id, x.user, x.language); isBuiltin {
		g.CoversCard = []string{"as every card"}
		if id == clearanceRow {
			g.CoversCard = []string{"label " + x.Document.Label + ", above " + x.user.Clearance}
		}
		return g
	}
	for _, c := range x.covers {
		if c.ID == id && (c.Deny != "") == (effect == "deny") && c.BearsOn(x.readingAction()) {
			return x.describe(c)
		}
	}
	return Ground{Rule: id, Effect: effect}
}

// readingAction is the reading action whose denials bear on the one that was asked.
func (x *explainer) readingAction() access.Action {
	if x.Action == access.Edit {
		return access.Copy
	}
	return x.Action
}

func (x *explainer) describe(c access.Cover) Ground {
	g := describeRule(x.model, c.Rule, x.user)
	g.CoversCard = c.Way
	return g
}
