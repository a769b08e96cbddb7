package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"dopusk/cmd/dopusk/internal/control"
	"dopusk/server/archive"
)

type tokenCommand struct {
	Create tokenCreateCommand `cmd:"" help:"Make a token, and print it once."`
	List   tokenListCommand   `cmd:"" help:"List the tokens, without their secrets."`
	Revoke tokenRevokeCommand `cmd:"" help:"End one token, or all those of an application or a user."`
}

var (
	tokenCreateOp = control.Define("token create", func(ctx context.Context, a *archive.Archive, t archive.Token, _ control.Streams) (string, error) {
		return a.CreateLimitedToken(ctx, archive.Caller{App: t.App, User: t.User}, t.Limits)
	})
	tokenListOp = control.Define("token list", func(_ context.Context, a *archive.Archive, _ struct{}, _ control.Streams) ([]archive.Token, error) {
		return a.Tokens(), nil
	})
	tokenRevokeOp = control.Define("token revoke", func(_ context.Context, a *archive.Archive, which archive.Token, _ control.Streams) ([]archive.Token, error) {
		return a.RevokeTokens(which)
	})
)

type tokenCreateCommand struct {
	App  string `xor:"owner" required:"" placeholder:"NAME" help:"For an application, which reads on behalf of any user."`
	User string `xor:"owner" required:"" placeholder:"ID" help:"For a user, who acts as themselves."`

	Expires  *expiry  `placeholder:"WHEN" help:"Refuse it after so long (90d, 12h), or from this day (2027-01-01) or time on."`
	Scope    []string `sep:"none" placeholder:"ROUTES" help:"Only these routes: decide, cards, files, filter, bundles, metrics."`
	MaxLabel *string  `placeholder:"LABEL" help:"Hide the cards with a higher label, whoever it acts for."`
	Rate     *int     `placeholder:"N" help:"At most this many requests a second."`
}

// An expiry is the first moment at which a token is refused.
type expiry time.Time

func (e *expiry) UnmarshalText(text []byte) error {
	days, inDays := strings.CutSuffix(string(text), "d")
	if n, err := strconv.ParseInt(days, 10, 17); inDays && err == nil {
		*e = expiry(time.Now().AddDate(0, 0, int(n)))
	} else if span, err := time.ParseDuration(string(text)); err == nil {
		*e = expiry(time.Now().Add(span))
	} else if p := new(period); p.UnmarshalText(text) == nil && !p.start.IsZero() {
		*e = expiry(p.start)
	} else {
		return fmt.Errorf("%q is not a duration (90d, 12h), a day (2027-01-01) or a time (2027-01-01T09:00:00+03:00)", text)
	}
	return nil
}

// limits refuses a flag with no value: a script's empty variable must not make a token without that limit.
func (c tokenCreateCommand) limits() (l archive.TokenLimits, err error) {
	if c.Expires != nil {
		l.Expires = time.Time(*c.Expires).UTC()
	}
	if c.MaxLabel != nil {
		if l.MaxLabel = *c.MaxLabel; l.MaxLabel == "" {
			return l, errors.New("--max-label: name a label")
		}
	}
	if c.Rate != nil {
		if l.Rate = *c.Rate; l.Rate < 1 {
			return l, errors.New("--rate: want 1 or more")
		}
	}
	if c.Scope != nil {
		if err := l.Scope.UnmarshalText([]byte(strings.Join(c.Scope, ","))); err != nil {
			return l, fmt.Errorf("--scope: %w", err)
		}
	}
	return l, nil
}

func (c tokenCreateCommand) Validate() error {
	_, err := c.limits()
	return err
}

func (c tokenCreateCommand) Run(ctx context.Context, s site) error {
	limits, _ := c.limits() // Validate has passed them
	secret, err := do(ctx, s.starting(), tokenCreateOp, archive.Token{App: c.App, User: c.User, Limits: limits}, nil)
	if err == nil {
		_, err = fmt.Println(secret)
	}
	return err
}

type tokenListCommand struct{}

func (tokenListCommand) Run(ctx context.Context, s site) error {
	tokens, err := do(ctx, s, tokenListOp, struct{}{}, nil)
	if err != nil {
		return err
	}
	return printTokens(tokens)
}

type tokenRevokeCommand struct {
	ID   string `arg:"" optional:"" help:"The token's id from the list, or the token itself."`
	App  string `env:"-" placeholder:"NAME" help:"End every token of this application."`
	User string `env:"-" placeholder:"ID" help:"End every token of this user."`
}

func (c tokenRevokeCommand) Validate() error {
	if c == (tokenRevokeCommand{}) {
		return errors.New("name a token, --app or --user")
	}
	return nil
}

func (c tokenRevokeCommand) Run(ctx context.Context, s site) error {
	revoked, err := do(ctx, s, tokenRevokeOp, archive.Token{ID: c.ID, App: c.App, User: c.User}, nil)
	if err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "Revoked %s.\n", count(len(revoked), "token"))
	return printTokens(revoked)
}

func printTokens(tokens []archive.Token) error {
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, token := range tokens {
		kind := "user"
		if token.App != "" {
			kind = "app"
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%s%s\n", token.ID, token.Created.Format(time.RFC3339), kind, cmp.Or(token.App, token.User), tokenNotes(token))
	}
	return out.Flush()
}

// tokenNotes is the last column, which a token lacks if it has no limits and was never used.
func tokenNotes(t archive.Token) string {
	if t.Used.IsZero() && t.Limits == (archive.TokenLimits{}) {
		return ""
	}
	notes := "\tused=never"
	if !t.Used.IsZero() {
		notes = "\tused=" + t.Used.Format(time.RFC3339)
	}
	if t.IsExpired(time.Now()) {
		notes += " expired=" + t.Expires.Format(time.RFC3339)
	} else if !t.Expires.IsZero() {
		notes += " expires=" + t.Expires.Format(time.RFC3339)
	}
	if t.Scope != 0 {
		notes += " scope=" + t.Scope.String()
	}
	if t.MaxLabel != "" {
		notes += " max-label=" + t.MaxLabel
	}
	if t.Rate != 0 {
		notes += " rate=" + strconv.Itoa(t.Rate)
	}
	return notes
}
