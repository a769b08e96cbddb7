package smtp

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/wneessen/go-mail"
)

// patience is for one letter, from the dial to the last answer.
const patience = time.Minute

var (
	// ErrUnreachable means that no other letter would get through now either.
	ErrUnreachable = errors.New("no session with the mail server")
	// ErrRefused means that the server will not take mail for this address.
	ErrRefused = errors.New("the recipient is refused")
)

// A Letter is plain text for one person.
type Letter struct {
	ID                string // the same at each attempt, by which a mailbox can drop a repeat
	Site              string // the sender's host name
	To, Subject, Text string
}

// Send returns nil once the server has taken the letter. Its errors never hold the password.
func (s *Server) Send(ctx context.Context, letter Letter) error {
	m := mail.NewMsg(mail.WithNoDefaultUserAgent())
	if err := cmp.Or(m.From(cmp.Or(s.from, "dopusk@"+letter.Site)), m.To(letter.To)); err != nil {
		return fmt.Errorf("%w: %w", ErrRefused, err)
	}
	m.Subject(letter.Subject)
	m.SetMessageIDWithValue(letter.ID + "@" + letter.Site)
	m.SetGenHeader("Auto-Submitted", "auto-generated") // or those on holiday would answer
	m.SetBodyString(mail.TypeTextPlain, letter.Text)

	ctx, hangUp := context.WithTimeout(ctx, patience)
	defer hangUp()
	client, err := mail.NewClient(s.host, s.options(ctx)...)
	if err != nil {
		return s.failure(ErrUnreachable, err)
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	if err != nil {
		return s.failure(ErrUnreachable, err)
	}
	defer client.CloseWithSMTPClient(session)
	err = client.SendWithSMTPClient(session, m)
	switch fault, _ := errors.AsType[*mail.SendError](err); {
	case m.IsDelivered():
		return nil
	case fault == nil || fault.ErrorCode() == 0 || fault.Reason == mail.ErrSMTPMailFrom:
		return s.failure(ErrUnreachable, err)
	case fault.Reason == mail.ErrSMTPRcptTo && !fault.IsTemp():
		return s.failure(ErrRefused, err)
	}
	return s.failure(errors.New("the mail server did not take the letter"), err)
}

func (s *Server) options(session context.Context) []mail.Option {
	// The library heeds a context only while it dials, and leaves the connection open if the greeting fails.
	dial := func(ctx context.Context, _, _ string) (net.Conn, error) {
		connect := new(net.Dialer).DialContext
		if s.implicitTLS {
			connect = new(tls.Dialer).DialContext
		}
		conn, err := connect(ctx, "tcp", net.JoinHostPort(s.host, s.port))
		if err == nil {
			context.AfterFunc(session, func() { _ = conn.Close() })
		}
		return conn, err
	}
	options := []mail.Option{mail.WithDialContextFunc(dial), mail.WithTimeout(patience), mail.WithTLSPolicy(s.startTLS)}
	if s.user != "" {
		options = append(options, mail.WithUsername(s.user), mail.WithPassword(s.password), mail.WithOpportunisticSMTPAuth(mail.SMTPAuthPlain, mail.SMTPAuthLogin))
	}
	return options
}

// failure takes the password out of the cause, since a server may repeat what it was sent.
func (s *Server) failure(kind, cause error) error {
	text := fmt.Sprint(cause)
	if s.password != "" {
		encode, quoted := base64.StdEncoding.EncodeToString, strconv.Quote(s.password)
		for _, form := range []string{encode([]byte("\x00" + s.user + "\x00" + s.password)), encode([]byte(s.password)), quoted[1 : len(quoted)-1], s.password} {
			text = strings.ReplaceAll(text, form, "…")
		}
	}
	return fmt.Errorf("%w: %s", kind, text)
}
