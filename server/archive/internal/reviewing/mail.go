package reviewing

import (
	"context"
	"errors"
	"time"

	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/requesting"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/smtp"
	"dopusk/server/internal/stores"
)

const firstLook, lastLook = time.Second, 5 * time.Minute

// SendMail tells each head of an open review once, until ctx ends. It polls, since another server may have started it.
func (s *Service) SendMail(ctx context.Context, publicURL string) {
	for wait := firstLook; s.mail != nil; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		var err error
		if send := func(ctx context.Context) error { return s.sendAll(ctx, publicURL) }; s.Peers == nil {
			err = send(ctx)
		} else if s.untold() != nil {
			err = s.Peers.Alone(ctx, "review-mail", send)
		}
		if err == nil || errors.Is(err, stores.ErrOccupied) {
			wait = firstLook
		} else if ctx.Err() == nil {
			wait = min(2*wait, lastLook)
			s.Log.Warn("the mail of an access review is not sent yet", "next_try_in", wait, "error", err)
		}
	}
}

func (s *Service) untold() (sheets []rounds.Sheet) {
	if round := s.newest(); round.IsOpen() {
		for _, sheet := range s.sheets(round.Number) {
			if sheet.Untold {
				sheets = append(sheets, sheet)
			}
		}
	}
	return sheets
}

func (s *Service) sendAll(ctx context.Context, publicURL string) (last error) {
	for _, sheet := range s.untold() {
		if err := s.send(ctx, sheet, publicURL); errors.Is(err, smtp.ErrUnreachable) || errors.Is(err, stores.ErrUnsure) {
			return err
		} else if err != nil {
			last = err
		}
	}
	return last
}

// send passes over a head who has no address, or nothing left to decide.
func (s *Service) send(ctx context.Context, sheet rounds.Sheet, publicURL string) error {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	if head := v.Model.Users[sheet.Head.Login]; head != nil && head.Email != "" {
		r, err := s.readerOf(ctx, v, head.ID)
		if err != nil {
			return err
		}
		_, undecided, err := s.Waiting(ctx, r)
		if err == nil && undecided > 0 {
			news := requesting.Notice{Subject: "round.MailSubject", Text: "round.MailText", Path: "/review"}
			err = s.mail.Send(ctx, news.Letter(sheet.Round.Started.String(), head, publicURL))
		}
		if err != nil {
			return err
		}
	}
	return s.Locked(context.WithoutCancel(ctx), func(*core.View) error {
		now, _ := s.Reviews.Get(sheet.Key())
		now.Untold = false
		return s.Reviews.Put(sheet.Key(), now)
	})
}
