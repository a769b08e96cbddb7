package transfer

import (
	"context"
	"maps"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
)

// storeBeside stores the planned cards while other writes and reloads go on. Only its last step takes the lock.
func (s *Service) storeBeside(ctx context.Context, j *importJob) error {
	if err := j.batch.Stage(ctx, j.tellStored); err != nil {
		return err
	}
	err := s.LockedAfter(ctx, func(v *core.View) error {
		if err := s.recheckImporter(ctx, j, v); err != nil {
			return err
		}
		return j.batch.Recheck(ctx, v.Cards, j.resolve)
	}, func(*core.View) error {
		cards, err := j.batch.CommitRechecked(ctx)
		if err == nil {
			s.SetImported(cards)
		}
		return err
	})
	if err == nil && len(j.overlaid) > 0 {
		named := slices.Sorted(maps.Keys(j.overlaid))
		j.report.Notes = append(j.report.Notes, message.LanguageOf(ctx).Sentence(message.New("import.KeptChanges",
			len(named), strings.Join(named[:min(len(named), maxOverlaidNamed)], ", "))))
	}
	return err
}

const maxOverlaidNamed = 10

// recheckImporter refuses an import whose user has lost, by new rules or by the hour, a right that it needs.
func (s *Service) recheckImporter(ctx context.Context, j *importJob, v *core.View) error {
	if j.importer == nil {
		return nil
	}
	now, err := s.importer(ctx, v, j.caller)
	if err != nil || now.Rules == j.checked.Rules && now.Scopes == j.checked.Scopes {
		return err
	}
	j.checked = now
	barred, err := now.FirstBarred(ctx, j.batch, access.Edit)
	if barred != "" {
		return errNoLongerEditable(barred)
	}
	return err
}

func errNoLongerEditable(designation string) error {
	return refusal.New(refusal.ErrChanged, "import.NoLongerEditable", designation)
}

// maxOverlaid bounds the last step of an import, for which other writes wait. Only another import writes so many cards.
const maxOverlaid = 4096

// resolve notes the cards that will differ from the plan.
func (j *importJob) resolve(before, planned, now *catalog.Card) (*catalog.Card, error) {
	card, err := j.combine(before, planned, now)
	if err == nil && (card == nil || !card.Equal(planned)) {
		if j.overlaid[planned.Designation] = true; len(j.overlaid) > maxOverlaid {
			return nil, refusal.New(refusal.ErrChanged, "import.TooManyMeanwhile")
		}
	}
	return card, err
}

// combine returns what to store for a planned card that was written while the import ran: the card as it would be had
// that write come after the import. Before and now are nil if there was no card, and is none.
func (j *importJob) combine(before, planned, now *catalog.Card) (*catalog.Card, error) {
	switch {
	case now == nil:
		return nil, nil
	case j.importer != nil && !mayEdit(j.checked, now):
		return nil, errNoLongerEditable(now.Designation)
	case before == nil && now.Label != planned.Label: // the table's text must not land under another label
		return nil, refusal.New(refusal.ErrChanged, "import.RegisteredMeanwhile", now.Designation, now.Label)
	case before == nil:
		before = new(catalog.Card)
	}
	card := *now // only the write can have changed the label and the files
	card.Title, card.AsTyped = later(before.Title, planned.Title, now.Title), later(before.AsTyped, planned.AsTyped, now.AsTyped)
	card.Type, card.Section, card.Class = later(before.Type, planned.Type, now.Type), later(before.Section, planned.Section, now.Section), later(before.Class, planned.Class, now.Class)
	card.Status = later(before.Status.OrActive(), planned.Status.OrActive(), now.Status.OrActive())
	card.ReplacedBy = later(before.ReplacedBy, planned.ReplacedBy, now.ReplacedBy)
	if slices.Equal(before.Products, now.Products) {
		card.Products = planned.Products
	}
	card.Fields = map[string]string{}
	for _, fields := range []map[string]string{planned.Fields, now.Fields} {
		for name := range fields {
			if value := later(before.Fields[name], planned.Fields[name], now.Fields[name]); value != "" {
				card.Fields[name] = value
			}
		}
	}
	return &card, nil
}

// later returns the planned value, unless the write has changed that member.
func later[T ~string](before, planned, now T) T {
	if now != before {
		return now
	}
	return planned
}
