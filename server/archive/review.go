package archive

import (
	"cmp"
	"context"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
)

// A Review is what one user can reach, and by which rules.
type Review struct {
	User     Person         `json:"user"`
	Date     string         `json:"date"`
	Revision string         `json:"revision"`
	Cards    int            `json:"cards"` // in the whole catalog
	Labels   []string       `json:"labels"`
	Counts   []ActionCount  `json:"counts"` // for each reading action, and each other that reaches a card
	Rules    []ReviewedRule `json:"rules"`  // the grants and then the denials, the widest first

	LacksContext bool `json:"lacks_context"` // as in an [Explanation]
}

// An ActionCount is how many cards a user may do an action with.
type ActionCount struct {
	Action  access.Action `json:"action"`
	ByLabel []int         `json:"by_label"` // in the order of the review's labels
	Total   int           `json:"total"`
}

// A ReviewedRule is a rule in force for a user.
type ReviewedRule struct {
	Ground
	Covers int `json:"covers"` // the cards that its cells hold
	// Reaches counts, of those, the cards on which the user does get a grant's action,
	// or on which a denial takes its action from some grant.
	Reaches int `json:"reaches"`
}

// Review sums up one user's access.
func (a *Archive) Review(ctx context.Context, user string, when Occasion) (Review, error) {
	v, err := a.current(ctx)
	if err != nil {
		return Review{}, err
	}
	r, q, err := v.reviewed(ctx, user, when, a.options.Now())
	if err != nil {
		return Review{}, err
	}
	review := Review{
		User: personOf(v.Model.Users[r.user]), Date: q.Time.Format(time.DateOnly), Revision: v.ID,
		Cards: v.cards.Len(), Labels: v.Model.Labels, Counts: r.actionCounts(), LacksContext: v.Policy.LacksContext(q),
	}
	if review.User.Disabled {
		return review, nil
	}
	offers, err := v.Policy.Offers(ctx, q)
	if err != nil {
		return Review{}, err
	}
	review.Rules = slices.Concat(r.reviewRows(r.scopes.Of(access.Card).Grants, "allow", offers), r.reviewRows(r.scopes.Of(access.Copy).Denials, "deny", offers))
	return review, nil
}

// reviewed refuses an unknown user, whose empty report would read as good news.
func (v *view) reviewed(ctx context.Context, user string, when Occasion, now time.Time) (*reader, policies.Question, error) {
	q, err := when.question(user, now, v.Model.Location)
	if err != nil {
		return nil, q, err
	}
	if err := v.checkDefined(access.ID{Kind: "user", ID: q.User}); err != nil {
		return nil, q, refuse(ErrInvalid, "%v", err)
	}
	scopes, err := v.scopesOf(ctx, party{}, q)
	return &reader{view: v, user: q.User, scopes: scopes}, q, err
}

func (r *reader) actionCounts() (counts []ActionCount) {
	for _, action := range access.Actions {
		set := r.cards.Reach(r.scopes.Of(action))
		if action == access.Register || set.Len() == 0 && !slices.Contains(access.Ladder[:], action) {
			continue
		}
		count := ActionCount{Action: action, Total: set.Len()}
		for _, label := range r.Model.Labels {
			count.ByLabel = append(count.ByLabel, set.Where(access.What{Label: []string{label}}).Len())
		}
		counts = append(counts, count)
	}
	return counts
}

// reviewRows counts as one rule the site rows that share an id and an action.
func (r *reader) reviewRows(rows []*access.Row, effect string, offers []*access.Rule) (reviewed []ReviewedRule) {
	type key struct {
		id     string
		action access.Action
	}
	byRule := map[key][]*access.Row{}
	for _, row := range rows {
		k := key{row.Rule, r.actionOf(row)}
		byRule[k] = append(byRule[k], row)
	}
	against := map[access.Action]*access.Scope{}
	for _, action := range access.Ladder {
		if against[action] = r.scopes.Of(action); effect == "deny" {
			against[action] = &access.Scope{Grants: r.scopes.Of(action).Grants}
		}
	}
	for k, rows := range byRule {
		covered := r.cards.Reach(&access.Scope{Grants: rows})
		reviewed = append(reviewed, ReviewedRule{r.groundInForce(k.id, effect, k.action, offers), covered.Len(), covered.And(r.cards.Reach(against[k.action])).Len()})
	}
	slices.SortFunc(reviewed, func(a, b ReviewedRule) int {
		return cmp.Or(b.Reaches-a.Reaches, cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Action, b.Action))
	})
	return reviewed
}

// actionOf is the highest reading action that a grant gives, or the lowest that a denial takes.
func (r *reader) actionOf(row *access.Row) (highest access.Action) {
	b := r.scopes.Rows[slices.IndexFunc(r.scopes.Rows, func(b access.Bearing) bool { return b.Row == row })]
	for _, action := range access.Ladder {
		if b.Actions.Has(action) && (highest == "" || !b.Denies) {
			highest = action
		}
	}
	return highest
}

func (r *reader) groundInForce(id, effect string, action access.Action, offers []*access.Rule) Ground {
	u := r.Model.Users[r.user]
	if g, isBuiltin := builtinGround(id, u); isBuiltin {
		return g
	}
	if rule := r.Model.Rules[id]; rule != nil {
		return groundOf(r.Model, rule, u)
	}
	var merged Ground
	for _, offer := range offers {
		switch g := groundOf(r.Model, offer, u); {
		case g.Rule != id || g.Effect != effect || g.Action != action:
		case merged.Rule == "":
			merged = g
		default:
			merged.What += "; " + g.What
		}
	}
	return merged
}
