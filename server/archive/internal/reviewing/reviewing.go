// Package reviewing takes an access review through its steps: heads keep or drop the grants of their people.
package reviewing

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"dopusk/internal/cache"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/smtp"
)

// maxRemembered is how many logins the answers of the policy may hold.
const maxRemembered = 200_000

var (
	errNoRound = refusal.New(refusal.ErrNotFound, "round.NotFound")
	errClosed  = refusal.New(refusal.ErrChanged, "round.IsClosed")
)

// A Service keeps the reviews of one archive.
type Service struct {
	*core.Core
	mail      *smtp.Server // nil if no mail is sent
	reviewees cache.Cache[revieweesKey, map[string]bool]
}

// New takes nil for no mail.
func New(c *core.Core, mail *smtp.Server) *Service {
	return &Service{c, mail, cache.New(maxRemembered, func(_ revieweesKey, logins map[string]bool) int { return 1 + len(logins) })}
}

// Rounds lists the reviews, newest first. Only the newest can be open.
func (s *Service) Rounds() (all []rounds.Round) {
	for _, sheet := range s.Reviews.Values() {
		if sheet.Head.Login == "" {
			all = append(all, sheet.Round)
		}
	}
	slices.SortFunc(all, func(a, b rounds.Round) int { return b.Number - a.Number })
	return all
}

// newest is zero if there has been no review. It is cheap enough for every page.
func (s *Service) newest() (round rounds.Round) {
	for {
		next, found := s.sheet(round.Number+1, "")
		if !found {
			return round
		}
		round = next.Round
	}
}

func (s *Service) sheet(number int, head string) (rounds.Sheet, bool) {
	return s.Reviews.Get(rounds.Sheet{Round: rounds.Round{Number: number}, Head: rounds.Person{Login: head}}.Key())
}

// sheets gives the admins' first.
func (s *Service) sheets(number int) []rounds.Sheet {
	sheets := slices.DeleteFunc(s.Reviews.Values(), func(sheet rounds.Sheet) bool { return sheet.Round.Number != number })
	slices.SortFunc(sheets, func(a, b rounds.Sheet) int { return cmp.Compare(a.Head.Login, b.Head.Login) })
	return sheets
}

// End closes a review, after which no decision changes.
func (s *Service) End(ctx context.Context, caller core.Caller, number int) error {
	_, err := core.Write(ctx, s.Core, "review-close", caller, core.Subject{}, func(w *core.Reader) (rounds.Round, error) {
		round := s.newest()
		if err := w.Oversee(ctx, caller, "round.ToRun"); err != nil {
			return round, err
		} else if round.Number != number || !round.IsOpen() {
			return round, errClosed
		}
		round.ClosedBy, round.Closed = w.User, s.now()
		if err := s.CommitRecord(about(w.Record, number)); err != nil {
			return round, err
		}
		return round, s.Reviews.Rewrite(func(sheet rounds.Sheet) (rounds.Sheet, bool) {
			isOfRound := sheet.Round.Number == number
			sheet.Round, sheet.Untold = round, false
			return sheet, isOfRound
		})
	})
	return err
}

func (s *Service) now() time.Time { return s.Now().UTC().Truncate(time.Second) }

func about(record *audit.Record, number int) *audit.Record {
	core.Detail(record, "round", strconv.Itoa(number))
	return record
}

// loginsNow follows people through renames, and leaves out a login that has gone to someone else.
func loginsNow(v *core.View, people ...rounds.Grantee) (logins []string) {
	for _, p := range people {
		for _, login := range v.LoginsNow(p.Holder, p.Login) {
			if v.StillHolds(p.Holder, login) {
				logins = append(logins, login)
			}
		}
	}
	return logins
}
