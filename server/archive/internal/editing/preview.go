package editing

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/data/edit"
	"dopusk/data/requests"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/requesting"
	"dopusk/server/archive/internal/usage"
	"dopusk/server/internal/diff"
)

// compareDeadline keeps a change that bears on everyone from holding up its page.
const compareDeadline = 10 * time.Second

// An Effect is what a change would do.
type Effect struct {
	Patch    string        // a unified diff of the files
	Problems []string      // why it cannot be saved
	Warnings []string      // the tests that are skipped, and why
	Failing  []FailingTest // those of the problems that an edit of a test would take away
	Tests    int           // how many ran
	Access   string        // who gains and who loses, in words
	Opened   string        // how many of those who lose cards have lately opened one, in words
	Gains    bool          // also true if that could not be worked out

	Invariants int // how many were proven
}

// Preview writes nothing. It refuses with [refusal.ErrChanged] as Save would, and gives any other refusal among the problems.
func (e *Editor) Preview(ctx context.Context, change Change) (Effect, error) {
	if err := e.CheckOversees("save"); err != nil {
		return Effect{}, err
	}
	s := e.service
	newest, err := s.Feed.ReadNewest(ctx)
	var next *bundles.Source
	if err = originRefusal(err); err == nil {
		next, err = e.applied(ctx, newest, change)
	}
	if errors.Is(err, refusal.ErrInvalid) {
		return Effect{Problems: linesOf(ctx, message.Of(err))}, nil
	} else if err != nil {
		return Effect{}, err
	}
	v := s.Loaded()
	j, err := e.judge(ctx, v, change, newest, next)
	if err == nil && j.cards != nil {
		err = s.compare(ctx, v, &j)
	}
	if err == nil {
		j.Failing, err = j.mendable(ctx, newest)
	}
	if j.problems != nil {
		j.Problems = linesOf(ctx, message.Lines(j.problems))
	}
	return j.Effect, err
}

func linesOf(ctx context.Context, m *message.Message) []string {
	return strings.Split(message.LanguageOf(ctx).Sentence(m), "\n")
}

// A judgement is an effect without the part on access.
type judgement struct {
	Effect
	problems []*message.Message
	failed   map[int]bundles.TestResult // by their places in the model's tests
	revision *bundles.Revision          // nil if it does not compile
	cards    *catalog.Snapshot          // under it; nil if they refuse it
}

func (j *judgement) object(err error) {
	if err != nil {
		j.problems = append(j.problems, refusal.MessageOf(err))
	}
}

// judge finds all that `check` would, and then what only a server can.
func (e *Editor) judge(ctx context.Context, v *core.View, change Change, newest, next *bundles.Source) (j judgement, err error) {
	if j.Patch = newest.Patch(next); j.Patch == "" {
		j.object(message.New("save.NoChange"))
		return j, nil
	}
	if j.revision, err = next.CompileAfter(ctx, v.Written); err != nil {
		j.object(err)
		return j, ctx.Err()
	}
	now := e.service.Now()
	j.test(ctx, v.Written, now)
	j.prove(ctx, v.Written, now)
	faults, err := j.revision.Policy.Sweep(ctx, now)
	j.object(err)
	if len(faults) > 0 {
		j.object(faults)
	}
	j.object(checkAdminIsLeft(ctx, j.revision, e.Caller.User))
	j.cards, err = v.Cards.Under(j.revision.Model)
	if j.object(err); err == nil {
		j.object(e.checkGrants(ctx, &core.View{Rules: e.service.NewRules(j.revision), Cards: j.cards}, change))
	}
	return j, ctx.Err()
}

// checkGrants refuses a rule that would answer a request and give nothing.
func (e *Editor) checkGrants(ctx context.Context, next *core.View, change Change) error {
	for _, r := range e.service.Requests.Values() {
		writesRule := func(op edit.Op) bool { return op.List == "rules" && op.ID == r.Rule() && !op.Delete }
		if !slices.ContainsFunc(change.Ops, writesRule) {
			continue
		}
		if r.State == requests.Closed && e.View.Model.Rules[r.Rule()] == nil { // since the admin opened it
			return message.New("request.WasClosed", r.User)
		} else if r.Pending() {
			if err := requesting.CheckGives(ctx, next, r, e.service.Now()); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkAdminIsLeft asks first about the one who most likely is.
func checkAdminIsLeft(ctx context.Context, revision *bundles.Revision, likely string) error {
	if standing, err := revision.Policy.Standing(ctx, likely); err != nil || standing.Overseer {
		return err
	}
	for login := range revision.Model.Users {
		if standing, err := revision.Policy.Standing(ctx, login); err != nil || standing.Overseer {
			return err
		}
	}
	return message.New("save.NoAdminLeft")
}

// compare starts from the rules in force, so that it also shows any edit that would come into force with this one.
func (s *Service) compare(ctx context.Context, v *core.View, j *judgement) error {
	limited, cancel := context.WithTimeout(ctx, compareDeadline)
	defer cancel()
	side := func(r *bundles.Revision) diff.Side {
		return diff.Side{Revision: r, Time: s.Now().In(r.Model.Location)}
	}
	report, err := diff.Compare(limited, side(v.Written), side(j.revision), j.cards, nil, func(int, int) {})
	language := message.LanguageOf(ctx)
	switch {
	case err == nil:
		j.Access, j.Gains = report.Text(language), report.Gains()
		j.Opened = s.opened(ctx, usage.Change{Old: side(v.Written), New: side(j.revision), OldCards: v.Cards, NewCards: j.cards}, report.Losers())
	case ctx.Err() != nil:
		return err
	case limited.Err() != nil:
		j.Access, j.Gains = language.Text(message.New("save.ComparisonCut", int(compareDeadline.Seconds())))+"\n", true
	default: // a fault of the old rules must not block their repair
		j.Access, j.Gains = language.Text(message.New("save.ComparisonFailed", err))+"\n", true
	}
	return nil
}
