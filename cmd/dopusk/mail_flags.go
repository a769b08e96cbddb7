package main

import (
	"errors"
	"fmt"

	"dopusk/server/archive"
)

// mailFlags say how news of requests is sent.
type mailFlags struct {
	SMTP             string `name:"smtp" placeholder:"URL" help:"Mail news of requests through this server: smtp://[login@]host[:port], or smtps://."`
	SMTPPasswordFile string `name:"smtp-password-file" placeholder:"FILE" help:"Holds the password of that login."`
	SMTPFrom         string `name:"smtp-from" placeholder:"ADDRESS" help:"The sender (default: dopusk@ the public URL's host)."`
}

func (f mailFlags) mailServer() (*archive.MailServer, error) {
	if f.SMTP == "" {
		if f.SMTPPasswordFile != "" || f.SMTPFrom != "" {
			return nil, errors.New("--smtp-password-file and --smtp-from need --smtp")
		}
		return nil, nil
	}
	password, err := readPassword(f.SMTPPasswordFile)
	if err != nil {
		return nil, fmt.Errorf("--smtp-password-file: %w", err)
	}
	server, err := archive.ParseMailServer(f.SMTP, password, f.SMTPFrom)
	if err != nil {
		return nil, fmt.Errorf("--smtp: %w", err)
	}
	return server, nil
}
