package reviewing

import (
	"context"

	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/rounds"
)

// A Record is a review, or one reviewer's part of it.
type Record struct {
	rounds.Round
	Lines []Line
}

// A Line is an item with how it stands now.
type Line struct {
	rounds.Item
	Head      string // empty if it was dealt to the admins
	MayDecide bool   // the reader may
	Stranded  bool   // it waits, and its head can no longer decide it
	Fate      Fate   // of a drop in a review that is closed
}

// Whole hides nothing, and is for one who may read the rules and the audit log.
func (s *Service) Whole(ctx context.Context, v *core.View, caller core.Caller, number int) (whole Record, err error) {
	sheets := s.sheets(number)
	if len(sheets) == 0 {
		return whole, errNoRound
	}
	r, err := s.readerOf(ctx, v, caller.User)
	if err != nil {
		return whole, err
	}
	whole.Round = sheets[0].Round
	plan := planDrops(v, sheets)
	for _, sheet := range sheets {
		may, err := s.decidable(ctx, r, sheet)
		if err != nil {
			return whole, err
		}
		headMay, err := s.decidableByHead(ctx, v, sheet)
		if err != nil {
			return whole, err
		}
		for _, item := range sheet.Items {
			whole.Lines = append(whole.Lines, Line{item, sheet.Head.Login, may(item), item.Decision.Verdict == "" && !headMay(item), plan.fateOf(item)})
		}
	}
	return whole, nil
}

// decidableByHead is true of all that waits for no head.
func (s *Service) decidableByHead(ctx context.Context, v *core.View, sheet rounds.Sheet) (func(rounds.Item) bool, error) {
	if sheet.Head.Login == "" || !sheet.Round.IsOpen() {
		return func(rounds.Item) bool { return true }, nil
	}
	head, err := s.readerOf(ctx, v, sheet.Head.Login)
	if err != nil {
		return nil, err
	}
	return s.decidable(ctx, head, sheet)
}

// Export is [Service.Whole] with an audit record.
func (s *Service) Export(ctx context.Context, v *core.View, caller core.Caller, number int) (Record, error) {
	whole, err := s.Whole(ctx, v, caller, number)
	return core.Unless(whole, s.CloseRecord(about(s.NewRecord("review-export", caller, v), number), err))
}
