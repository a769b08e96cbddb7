package review

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/usage"
	"dopusk/server/internal/diff"
)

// DiffOptions say what to compare, and when.
type DiffOptions struct {
	Occasion
	Old, New *bundles.Source
	Format   string    // text, markdown or json
	Replay   time.Time `json:",omitzero"` // if set, the audit log from then on is put to the new rules
}

// Diff writes who gains and who loses which cards if the new rules replace the old, and reports
// whether anyone gains. It needs none of the archive's own rules, and keeps no writer waiting.
func (s *Service) Diff(ctx context.Context, out io.Writer, options DiffOptions, progress core.Progress) (gains bool, err error) {
	given, err := options.context()
	if err != nil {
		return false, err
	}
	older, newer, err := diffSides(ctx, s.revisionInForce(), options, s.Now())
	if err != nil {
		return false, err
	}
	tell := func(done, total int) { core.Tell(progress, "comparing", int64(done), int64(total)) }
	cards, err := s.cardsUnder(newer.Model)
	if err != nil {
		return false, fmt.Errorf("NEW cannot serve the stored cards:\n%w", err)
	}
	report, err := diff.Compare(ctx, older, newer, cards, given, tell)
	if err != nil {
		return false, err
	}
	if !options.Replay.IsZero() {
		if report.Replay, err = s.replay(ctx, older, newer, cards, options); err != nil {
			return false, fmt.Errorf("replaying the audit log: %w", err)
		}
	}
	return report.Gains(), report.Write(out, diff.Format(options.Format))
}

func (s *Service) replay(ctx context.Context, older, newer diff.Side, cards *catalog.Snapshot, options DiffOptions) (*diff.Replay, error) {
	oldCards, _, err := cards.UnderOlder(older.Model)
	if err != nil {
		return nil, err
	}
	return usage.Replay(ctx, s.Core, usage.Change{Old: older, New: newer, OldCards: oldCards, NewCards: cards, Fixed: options.On != ""}, options.Replay)
}

// revisionInForce is nil if no rules are loaded.
func (s *Service) revisionInForce() *bundles.Revision {
	if v := s.Loaded(); v != nil {
		return v.Written
	}
	return nil
}

// cardsUnder returns the cards under a model that is not in force. It loads no rules.
func (s *Service) cardsUnder(model *access.Model) (*catalog.Snapshot, error) {
	if v := s.Loaded(); v != nil {
		return v.Cards.Under(model)
	}
	return s.Catalog.Snapshot(model)
}

// diffSides compiles both sides after the rules in force or, if there are none, NEW after OLD.
func diffSides(ctx context.Context, inForce *bundles.Revision, options DiffOptions, now time.Time) (older, newer diff.Side, err error) {
	moment, err := options.moment(now)
	if err != nil {
		return older, newer, err
	}
	compile := func(name string, source *bundles.Source, earlier *bundles.Revision) (diff.Side, error) {
		revision, err := source.CompileAfter(ctx, earlier)
		if err != nil {
			return diff.Side{}, fmt.Errorf("%s has errors:\n%w", name, err)
		}
		return diff.Side{Revision: revision, Time: moment(revision.Model.Location)}, nil
	}
	var errOld error
	var background sync.WaitGroup
	background.Go(func() { older, errOld = compile("OLD", options.Old, inForce) })
	earlier := inForce
	if earlier == nil {
		background.Wait()
		earlier = older.Revision
	}
	newer, err = compile("NEW", options.New, earlier)
	background.Wait()
	return older, newer, errors.Join(errOld, err)
}
