package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/server/internal/stores"
)

type rules struct{ peers *peers }

func (rules) Close() error { return nil }

func (r rules) Epoch() (stores.Epoch, error) {
	mark, err := r.peers.Latest(context.Background())
	return mark.Rules, err
}

// Get reads again if the rules change meanwhile, so that they have settled and have their own epoch.
func (r rules) Get() (source *bundles.Source, epoch stores.Epoch, err error) {
	p, ctx := r.peers, context.Background()
	var text []byte
	for {
		var version int64
		before := p.at.Load()
		err := p.pool.Quickly(ctx, func(ctx context.Context) error {
			return p.pool.QueryRow(ctx, `SELECT source, (versions->>'rules')::bigint FROM dopusk.rules, dopusk.head`).Scan(&text, &version)
		})
		if err == nil {
			err = p.refresh(ctx)
		}
		if err != nil {
			return nil, 0, err
		}
		if now := p.at.Load(); now.era == before.era && now.versions[rulesPart] == version {
			epoch = now.mark.Rules
			break
		}
	}
	if text != nil {
		if err := json.Unmarshal(text, &source); err != nil {
			return nil, 0, fmt.Errorf("the rules in dopusk.rules are damaged: %w", err)
		}
	}
	return source, epoch, nil
}

// Put leaves the cards as they are classified.
func (r rules) Put(source *bundles.Source, after stores.Epoch) error {
	return r.peers.putRules(context.Background(), source, after, nil, "")
}

func (p *peers) PutRules(ctx context.Context, revision *bundles.Revision, after stores.Epoch) error {
	model := revision.Model
	if old := p.model.Load(); old != nil && model.ClassifiesLike(old) {
		model = nil
	}
	err := p.putRules(ctx, revision.Source, after, model, p.origin)
	if err == nil {
		p.Classify(revision.Model)
	}
	return err
}

// putRules also classifies the cards anew, in the same transaction, if it is given a model. Rules from a backup have no origin.
func (p *peers) putRules(ctx context.Context, source *bundles.Source, after stores.Epoch, model *access.Model, origin string) error {
	text, err := json.Marshal(source)
	if err != nil {
		return err
	}
	c := change{
		after: p.at.Load(), part: rulesPart, args: []any{text, origin, origin != "" && !p.serves},
		effects: `, kept AS (UPDATE dopusk.rules SET source = $10, origin = $11, draft = $12 AND (draft OR source IS NULL) FROM made)`,
	}
	if c.after.mark.Rules != after {
		return stores.ErrOvertaken
	}
	if model == nil {
		err = p.commit(ctx, c)
	} else {
		err = p.commitClassified(ctx, c, model)
	}
	if errors.Is(err, errOvertaken) {
		return stores.ErrOvertaken
	}
	return err
}

func (p *peers) commitClassified(ctx context.Context, c change, model *access.Model) error {
	c.alsoUnchanged = cardsPart
	err := p.reclassified(context.WithoutCancel(ctx), model, "stored_cards", "true", func(ctx context.Context, tx pgx.Tx) error {
		return p.send(ctx, tx, c)
	})
	if err != nil && !errors.Is(err, errOvertaken) {
		return p.pool.Unsure(err)
	}
	return p.conclude(ctx, c, err)
}

func (p *peers) SharesOrigin(ctx context.Context) (same bool, err error) {
	err = p.pool.Quickly(ctx, func(ctx context.Context) error {
		return p.pool.QueryRow(ctx, `SELECT origin = $1 FROM dopusk.rules`, p.origin).Scan(&same)
	})
	return same, err
}

func (p *peers) HasDraft(ctx context.Context) (has bool, err error) {
	err = p.pool.Quickly(ctx, func(ctx context.Context) error {
		return p.pool.QueryRow(ctx, `SELECT draft FROM dopusk.rules`).Scan(&has)
	})
	return has, err
}
