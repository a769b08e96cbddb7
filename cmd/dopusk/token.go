package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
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
	tokenCreateOp = control.Define("token create", func(ctx context.Context, a *archive.Archive, owner archive.Caller, _ control.Streams) (string, error) {
		return a.CreateToken(ctx, owner)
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
}

func (c tokenCreateCommand) Run(ctx context.Context, s site) error {
	secret, err := do(ctx, s, tokenCreateOp, archive.Caller{App: c.App, User: c.User}, nil)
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
		fmt.Fprintf(out, "%s\t%s\t%s\t%s\n", token.ID, token.Created.Format(time.RFC3339), kind, cmp.Or(token.App, token.User))
	}
	return out.Flush()
}
