package requesting

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/smtp"
)

// A Notice is all that a mail says. Mail is read outside the archive's checks, so it has nothing that anyone typed.
type Notice struct {
	Subject, Text message.Key
	Path          string
}

var (
	endorseNotice = Notice{"mail.Subject", "mail.ToEndorse", "/requests"}
	grantNotice   = Notice{"mail.Subject", "mail.ToGrant", "/admin/requests"}
	answerNotice  = Notice{"mail.Subject", "mail.Answered", "/requests"}
)

// newsOf finds whom a step concerns by the rules of now, so that a late mail goes to nobody who has left since.
func (s *Service) newsOf(ctx context.Context, v *core.View, r requests.Request) (n Notice, logins []string, err error) {
	if !r.Pending() {
		logins, err = reachable(ctx, v, []string{r.User}, func(string) (bool, error) { return !r.Former && v.StillHolds(r.Person, r.User), nil })
		return answerNotice, logins, err
	}
	logins, err = reachable(ctx, v, likelyEndorsers(v.Model, r), func(login string) (bool, error) {
		reader, err := v.Reader(ctx, core.Caller{User: login}, core.Subject{}, s.Now(), new(audit.Record))
		if err != nil {
			return false, err
		}
		return mayEndorse(ctx, reader, r)
	})
	if err != nil || logins != nil {
		return endorseNotice, logins, err
	}
	var likely []string
	for login, user := range v.Model.Users {
		if user.Role == "admin" {
			likely = append(likely, login)
		}
	}
	logins, err = reachable(ctx, v, likely, func(login string) (bool, error) {
		standing, err := v.Standing(ctx, login)
		return standing.Overseer, err
	})
	return grantNotice, logins, err
}

// reachable keeps, once each, the enabled users who have an address and are concerned.
func reachable(ctx context.Context, v *core.View, logins []string, concerned func(login string) (bool, error)) (kept []string, err error) {
	for _, login := range slices.Compact(slices.Sorted(slices.Values(logins))) {
		if user := v.Model.Users[login]; user == nil || user.Email == "" {
			continue
		}
		keep, err := v.IsEnabled(ctx, login)
		if keep && err == nil {
			keep, err = concerned(login)
		}
		if err != nil {
			return nil, err
		} else if keep {
			kept = append(kept, login)
		}
	}
	return kept, nil
}

// Letter is in every language, since only a browser tells which one a person reads. Its id follows from the occasion.
func (n Notice) Letter(occasion string, to *access.User, publicURL string) smtp.Letter {
	var subjects, lines []string
	for _, language := range slices.Backward(message.Languages) {
		subjects = append(subjects, language.Text(message.New(n.Subject)))
		lines = append(lines, language.Text(message.New(n.Text)))
	}
	site := "localhost"
	if u, err := url.Parse(publicURL); err == nil && u.Hostname() != "" && !strings.Contains(u.Hostname(), ":") {
		site = u.Hostname()
	}
	return smtp.Letter{
		ID:   fmt.Sprintf("%.16x", sha256.Sum256([]byte(occasion+" "+to.ID))),
		Site: site, To: to.Email, Subject: strings.Join(subjects, " / "),
		Text: strings.Join(lines, "\n") + "\n\n" + publicURL + n.Path + "\n",
	}
}
