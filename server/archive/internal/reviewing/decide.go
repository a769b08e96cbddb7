package reviewing

import (
	"context"
	"slices"
	"strings"
	"weak"

	"dopusk/policies"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/rounds"
)

type revieweesKey struct {
	policy      weak.Pointer[policies.Policy]
	user, sheet string
}

// decidable returns a test of whether the reader may now decide an item of the sheet.
func (s *Service) decidable(ctx context.Context, r *core.Reader, sheet rounds.Sheet) (func(rounds.Item) bool, error) {
	standing, err := r.Standing(ctx, r.User)
	if isOwn := sheet.Head.Login == r.User && r.StillHolds(sheet.Head.Holder, r.User); err != nil || !sheet.Round.IsOpen() || !isOwn && !standing.Overseer {
		return func(rounds.Item) bool { return false }, err
	}
	key := revieweesKey{weak.Make(r.Policy), r.User, sheet.Key()}
	theirs, known := s.reviewees.GetIfPresent(key)
	if !known {
		var people []string
		for _, item := range sheet.Items {
			people = append(people, loginsNow(r.View, item.People...)...)
		}
		slices.Sort(people)
		if people, err = r.Policy.Reviewees(ctx, r.User, slices.Compact(people)); err != nil {
			return nil, err
		}
		theirs = setOf(people)
		s.reviewees.Set(key, theirs)
	}
	return func(item rounds.Item) bool {
		return (standing.Overseer || mayBeShown(r, item.Rule.What)) &&
			!slices.ContainsFunc(loginsNow(r.View, item.People...), func(login string) bool { return !theirs[login] })
	}, nil
}

func setOf(logins []string) map[string]bool {
	set := make(map[string]bool, len(logins))
	for _, login := range logins {
		set[login] = true
	}
	return set
}

// eachOwn visits what the reader can decide on their own sheet and on the admins'.
func (s *Service) eachOwn(ctx context.Context, r *core.Reader, round rounds.Round, visit func(rounds.Sheet, rounds.Item)) error {
	if !round.IsOpen() {
		return nil
	}
	for _, head := range []string{r.User, ""} {
		sheet, found := s.sheet(round.Number, head)
		if !found {
			continue
		}
		may, err := s.decidable(ctx, r, sheet)
		if err != nil {
			return err
		}
		for _, item := range sheet.Items {
			if may(item) {
				visit(sheet, item)
			}
		}
	}
	return nil
}

// Waiting counts the lines of [Service.Own], and those of them that nobody has decided.
func (s *Service) Waiting(ctx context.Context, r *core.Reader) (all, undecided int, err error) {
	err = s.eachOwn(ctx, r, s.newest(), func(_ rounds.Sheet, item rounds.Item) {
		if all++; item.Decision.Verdict == "" {
			undecided++
		}
	})
	return all, undecided, err
}

// Own gives the reader's part of the open review. It is zero for one who has none.
func (s *Service) Own(ctx context.Context, r *core.Reader) (own Record, err error) {
	round := s.newest()
	err = s.eachOwn(ctx, r, round, func(sheet rounds.Sheet, item rounds.Item) {
		if sheet.Head.Login != "" {
			item = shown(r, item)
		}
		own.Round, own.Lines = round, append(own.Lines, Line{Item: item, Head: sheet.Head.Login, MayDecide: true})
	})
	return own, err
}

// Decide stores all of the verdicts, which are by the items' ids, or none. An item that is not the caller's is not found.
func (s *Service) Decide(ctx context.Context, caller core.Caller, number int, verdicts map[string]rounds.Verdict) error {
	if len(verdicts) == 0 {
		return nil
	}
	return s.Locked(ctx, func(v *core.View) error {
		failure := about(s.NewRecord("review-decide", caller, v), number)
		w, err := v.Writer(ctx, caller, core.Subject{}, s.Now(), failure)
		if err == nil {
			err = s.decide(ctx, w, number, verdicts)
		}
		if err != nil {
			return s.CloseRecord(failure, err)
		}
		return nil
	})
}

func (s *Service) decide(ctx context.Context, w *core.Reader, number int, verdicts map[string]rounds.Verdict) error {
	if round := s.newest(); round.Number != number || !round.IsOpen() {
		return errClosed
	}
	var records []*audit.Record
	changed := map[string]rounds.Sheet{}
	for _, sheet := range s.sheets(number) {
		if !slices.ContainsFunc(sheet.Items, func(item rounds.Item) bool { return verdicts[item.ID] != "" }) {
			continue
		}
		may, err := s.decidable(ctx, w, sheet)
		if err != nil {
			return err
		}
		sheet.Items = slices.Clone(sheet.Items)
		for i, item := range sheet.Items {
			if verdict := verdicts[item.ID]; (verdict == rounds.Keep || verdict == rounds.Drop) && may(item) {
				sheet.Items[i].Decision = rounds.Decision{Verdict: verdict, By: w.User, Time: s.now()}
				records = append(records, s.recordOf(w, number, sheet.Items[i]))
			}
		}
		changed[sheet.Key()] = sheet
	}
	if len(records) != len(verdicts) {
		return refusal.New(refusal.ErrNotFound, "round.NoItem")
	}
	if err := s.Audit.Append(records...); err != nil {
		return err
	}
	if err := s.Audit.Sync(); err != nil {
		return err
	}
	return s.Reviews.PutAll(changed)
}

func (s *Service) recordOf(w *core.Reader, number int, item rounds.Item) *audit.Record {
	logins := make([]string, len(item.People))
	for i, p := range item.People {
		logins[i] = p.Login
	}
	record := about(s.RecordFor("review-decide", w.Caller, core.Subject{}, w.View), number)
	core.Detail(record, "verdict", string(item.Decision.Verdict), "rule", item.Rule.ID, "users", strings.Join(logins, " "))
	record.Result.Allow = true
	return record
}
