package review

import (
	"cmp"
	"context"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/policies"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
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
	Past         bool `json:"past,omitzero"` // likewise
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
func (s *Service) Review(ctx context.Context, user string, when Occasion) (Review, error) {
	v, err := s.View(ctx)
	if err != nil {
		return Review{}, err
	}
	r, q, err := readerFor(ctx, v, user, when, s.Now())
	if err != nil {
		return Review{}, err
	}
	review := Review{
		User: personOf(v.Model.Users[r.User]), Date: q.Time.Format(time.DateOnly), Revision: v.ID,
		Cards: v.Cards.Len(), Labels: v.Model.Labels, Counts: actionCounts(r), LacksContext: v.Policy.LacksContext(q), Past: isPast(q, s.Now()),
	}
	if review.User.Disabled {
		return review, nil
	}
	offers, err := v.Policy.Offers(ctx, q)
	if err != nil {
		return Review{}, err
	}
	language := message.LanguageOf(ctx)
	review.Rules = slices.Concat(
		reviewRows(language, r, r.Scopes.Of(access.Card).Grants, "allow", offers),
		reviewRows(language, r, r.Scopes.Of(access.Copy).Denials, "deny", offers),
	)
	return review, nil
}

// readerFor refuses an unknown user, whose empty report would read as good news.
func readerFor(ctx context.Context, v *core.View, user string, when Occasion, now time.Time) (*core.Reader, policies.Question, error) {
	q, err := when.question(user, now, v.Model.Location)
	if err != nil {
		return nil, q, err
	}
	if err := v.CheckDefined(access.ID{Kind: "user", ID: q.User}); err != nil {
		return nil, q, refusal.From(refusal.ErrInvalid, err)
	}
	scopes, err := v.ScopesOf(ctx, core.Caller{}, q)
	return &core.Reader{View: v, User: q.User, Scopes: scopes}, q, err
}

func actionCounts(r *core.Reader) (counts []ActionCount) {
	for _, action := range access.Actions {
		set := r.Cards.Reach(r.Scopes.Of(action))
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
func reviewRows(language *message.Language, r *core.Reader, rows []*access.Row, effect string, offers []*access.Rule) (reviewed []ReviewedRule) {
	type key struct {
		id     string
		action access.Action
	}
	byRule := map[key][]*access.Row{}
	for _, row := range rows {
		k := key{row.Rule, actionOf(r, row)}
		byRule[k] = append(byRule[k], row)
	}
	against := map[access.Action]*access.Scope{}
	for _, action := range access.Ladder {
		if against[action] = r.Scopes.Of(action); effect == "deny" {
			against[action] = &access.Scope{Grants: r.Scopes.Of(action).Grants}
		}
	}
	for k, rows := range byRule {
		covered := r.Cards.Reach(&access.Scope{Grants: rows})
		reviewed = append(reviewed, ReviewedRule{describeInForce(language, r, k.id, effect, k.action, offers), covered.Len(), covered.And(r.Cards.Reach(against[k.action])).Len()})
	}
	slices.SortFunc(reviewed, func(a, b ReviewedRule) int {
		return cmp.Or(b.Reaches-a.Reaches, cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Action, b.Action))
	})
	return reviewed
}

// actionOf is the highest reading action that a grant gives, or the lowest that a denial takes.
func actionOf(r *core.Reader, row *access.Row) (highest access.Action) {
	b := r.Scopes.Rows[slices.IndexFunc(r.Scopes.Rows, func(b access.Bearing) bool { return b.Row == row })]
	for _, action := range access.Ladder {
		if b.Actions.Has(action) && (highest == "" || !b.Denies) {
			highest = action
		}
	}
	return highest
}

func describeInForce(language *message.Language, r *core.Reader, id, effect string, action access.Action, offers []*access.Rule) Ground {
	u := r.Model.Users[r.User]
	if g, isBuiltin := describeBuiltin(id, u, language); isBuiltin {
		return g
	}
	if rule := r.Model.Rules[id]; rule != nil {
		return describeRule(r.Model, rule, u)
	}
	var merged Ground
	for _, offer := range offers {
		switch g := describeRule(r.Model, offer, u); {
		case g.Rule != id || g.Effect != effect || g.Action != action:
		case merged.Rule == "":
			merged = g
		default:
			merged.What += "; " + g.What
		}
	}
	return merged
}
