package archive

import (
	"context"

	"dopusk/server/archive/internal/reviewing"
	"dopusk/server/internal/rounds"
)

// An access review, which is called a round here.
type (
	Round        = rounds.Round
	RoundVerdict = rounds.Verdict
	RoundRecord  = reviewing.Record
	RoundLine    = reviewing.Line
	DropFate     = reviewing.Fate
)

// How a drop stands under the rules in force.
const (
	DropDone          = reviewing.Done
	DropReady         = reviewing.Ready
	DropChanged       = reviewing.Changed
	DropInexpressible = reviewing.Inexpressible
)

// OwnRound gives the user's part of the open access review, with nothing that is hidden from them.
func (o *Outlook) OwnRound(ctx context.Context) (RoundRecord, error) {
	return o.jobs.reviewing.Own(ctx, o.reader)
}

// CountOwnRound counts the lines of [Outlook.OwnRound], and those of them that wait.
func (o *Outlook) CountOwnRound(ctx context.Context) (all, undecided int, err error) {
	return o.jobs.reviewing.Waiting(ctx, o.reader)
}

// DecideRound keeps or drops lines of the open access review, by their ids.
func (s *Service) DecideRound(ctx context.Context, caller Caller, number int, verdicts map[string]RoundVerdict) error {
	return s.reviewing.Decide(ctx, caller, number, verdicts)
}

// Rounds lists the access reviews, newest first.
func (w *Workstation) Rounds() []Round { return w.reviewing.Rounds() }

// Round gives a whole access review.
func (w *Workstation) Round(ctx context.Context, number int) (RoundRecord, error) {
	return w.reviewing.Whole(ctx, w.editor.View, w.editor.Caller, number)
}

// ExportRound is [Workstation.Round] with an audit record.
func (w *Workstation) ExportRound(ctx context.Context, number int) (RoundRecord, error) {
	return w.reviewing.Export(ctx, w.editor.View, w.editor.Caller, number)
}

// StartRound refuses with [ErrChanged] while another is open.
func (w *Workstation) StartRound(ctx context.Context) error {
	return w.reviewing.Start(ctx, w.editor.Caller)
}

// CloseRound ends the deciding.
func (w *Workstation) CloseRound(ctx context.Context, number int) error {
	return w.reviewing.End(ctx, w.editor.Caller, number)
}

// RoundDrops gives the change that the drops of a closed review come to, and the rules that it cannot put right. It saves nothing.
func (w *Workstation) RoundDrops(ctx context.Context, number int) (change Change, byHand []string, err error) {
	if err := w.CheckAdmin(); err != nil {
		return change, nil, err
	}
	ops, byHand, err := w.reviewing.Drops(ctx, w.editor.View, number)
	return Change{Base: w.Revision, Ops: ops}, byHand, err
}
