package requesting

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"dopusk/data/requests"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/smtp"
	"dopusk/server/internal/stores"
)

const (
	firstRetry, lastRetry = time.Second, 5 * time.Minute

	// An address that the mail server refuses is tried seldom, and for long enough to mend the address or the server.
	refusedRetry, refusedPatience = time.Hour, 7 * 24 * time.Hour
)

// announced puts a step's news in the place of the last step's, which would now send people to nothing.
func (s *Service) announced(r requests.Request) requests.Request {
	mayBeSent := s.mail != nil || s.Peers != nil && !s.Serving // a command leaves its news to the servers
	if r.Unsent = nil; mayBeSent && r.State != requests.Withdrawn && r.State != requests.Closed {
		r.Unsent = &requests.Mail{Since: s.Now().UTC()}
	}
	return r
}

func (s *Service) wake() {
	select {
	case s.news <- struct{}{}:
	default:
	}
}

// SendMail empties the outbox until ctx ends. A mail leaves the outbox only once the mail server has taken it.
func (s *Service) SendMail(ctx context.Context, publicURL string) {
	if s.mail == nil {
		return
	}
	if s.Peers != nil {
		var watcher sync.WaitGroup
		defer watcher.Wait()
		watcher.Go(func() { s.watchOutbox(ctx) })
	}
	for retry := firstRetry; ; {
		wait := refusedRetry
		switch err := s.sendAlone(ctx, publicURL); {
		case err == nil:
			retry = firstRetry
		case errors.Is(err, stores.ErrOccupied), errors.Is(err, stores.ErrUnsure): // the other server may die before it is done
			wait = firstRetry
		case ctx.Err() == nil:
			wait, retry = retry, min(2*retry, lastRetry)
			s.Log.Warn("mail is not sent yet", "next_try_in", wait, "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-s.news:
		case <-time.After(wait):
		}
	}
}

// watchOutbox notices the news that other processes store, since those may die before they send it.
func (s *Service) watchOutbox(ctx context.Context) {
	isSameStep := func(a, b requests.Request) bool { return a.ID == b.ID && a.State == b.State }
	for known := []requests.Request(nil); ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(firstRetry):
		}
		if now := s.unsent(); !slices.EqualFunc(known, now, isSameStep) {
			known = now
			s.wake()
		}
	}
}

// unsent returns the oldest first.
func (s *Service) unsent() []requests.Request {
	unsent := slices.DeleteFunc(s.Requests.Values(), func(r requests.Request) bool { return r.Unsent == nil })
	slices.SortFunc(unsent, func(a, b requests.Request) int {
		return cmp.Or(a.Unsent.Since.Compare(b.Unsent.Since), cmp.Compare(a.ID, b.ID))
	})
	return unsent
}

func (s *Service) sendAlone(ctx context.Context, publicURL string) error {
	if s.Peers == nil {
		return s.sendAll(ctx, publicURL)
	} else if len(s.unsent()) == 0 {
		return nil
	}
	return s.Peers.Alone(ctx, "mail", func(ctx context.Context) error { return s.sendAll(ctx, publicURL) })
}

// sendAll lets no request's failure hold up another's mail, unless the mail server is out of reach.
func (s *Service) sendAll(ctx context.Context, publicURL string) (last error) {
	for _, r := range s.unsent() {
		if err := s.send(ctx, r, publicURL); errors.Is(err, smtp.ErrUnreachable) || errors.Is(err, stores.ErrUnsure) {
			return err
		} else if err != nil {
			last = err
		}
	}
	return last
}

func (s *Service) send(ctx context.Context, r requests.Request, publicURL string) (failure error) {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	news, logins, err := s.newsOf(ctx, v, r)
	if err != nil {
		return err
	}
	done := true
	for _, login := range logins {
		if slices.Contains(r.Unsent.Told, login) {
			continue
		}
		switch err := s.mail.Send(ctx, news.Letter(r.ID+" "+string(r.State), v.Model.Users[login], publicURL)); {
		case err == nil:
			r.Unsent = &requests.Mail{Since: r.Unsent.Since, Told: append(slices.Clone(r.Unsent.Told), login)}
			if err := s.noteSent(ctx, r); err != nil {
				return err
			}
		case errors.Is(err, smtp.ErrUnreachable):
			return err
		case errors.Is(err, smtp.ErrRefused):
			again := s.Now().Sub(r.Unsent.Since) < refusedPatience
			s.Log.Warn("the mail server refuses an address", "request", r.ID, "user", login, "will_try_again", again, "error", err)
			done = done && !again
		default:
			done, failure = false, err
		}
	}
	if !done {
		return failure
	}
	r.Unsent = nil
	return s.noteSent(ctx, r)
}

// noteSent leaves alone a request that has taken another step meanwhile. A step reads and writes under the same lock.
func (s *Service) noteSent(ctx context.Context, sent requests.Request) error {
	return s.Locked(context.WithoutCancel(ctx), func(*core.View) error {
		return s.Requests.Rewrite(func(r requests.Request) (requests.Request, bool) {
			r.Unsent = sent.Unsent
			return r, r.ID == sent.ID && r.State == sent.State
		})
	})
}
