package peers

import (
	"context"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/policies"
)

// OPA evaluates dopusk's own data.archive.decision for each request: embedded, prepared, and with nothing remembered.
func OPA(ctx context.Context, rulesFolder string) (Decider, error) {
	revision, err := bundles.Load(ctx, rulesFolder)
	if err != nil {
		return Decider{}, err
	}
	now := time.Now().In(revision.Model.Location)
	return Decider{"OPA", func(q Question) (bool, error) {
		decision, err := revision.Policy.Decide(ctx, policies.Question{User: q.User, Time: now}, access.Action(q.Action), q.Card)
		return decision.Allow, err
	}}, nil
}
