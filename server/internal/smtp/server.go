// Package smtp hands letters to one mail server.
package smtp

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"github.com/wneessen/go-mail"

	"dopusk/internal/credentials"
	"dopusk/internal/mailbox"
)

// A Server is where mail is handed in.
type Server struct {
	host, port     string
	user, password string
	from           string
	implicitTLS    bool
	startTLS       mail.TLSPolicy
}

var (
	defaultPorts = map[string]string{"smtp": "25", "smtps": "465"}
	loopback     = []string{"localhost", "127.0.0.1", "::1"}
)

// Parse takes the password from the URL or apart from it. From may be empty. No error repeats any part of the URL.
func Parse(address, password, from string) (*Server, error) {
	if credentials.AreAmbiguous(address) {
		return nil, errors.New("the login or the password has a space or one of / ? # @: write it as %20, %2F, %3F, %23 or %40")
	}
	u, err := url.Parse(address)
	if err != nil || defaultPorts[u.Scheme] == "" || u.Hostname() == "" || u.Path != "" && u.Path != "/" || u.Fragment != "" {
		return nil, errors.New("want a URL such as smtp://mail.example.org or smtps://login@mail.example.org:465")
	}
	inURL, _ := u.User.Password()
	s := &Server{
		host: u.Hostname(), port: cmp.Or(u.Port(), defaultPorts[u.Scheme]), user: u.User.Username(), password: cmp.Or(password, inURL),
		from: from, implicitTLS: u.Scheme == "smtps", startTLS: mail.TLSOpportunistic,
	}
	needsTLS := s.user != "" && !slices.Contains(loopback, s.host)
	switch port, err := strconv.ParseUint(s.port, 10, 16); {
	case err != nil || port == 0:
		return nil, errors.New("want a port from 1 to 65535")
	case password != "" && inURL != "":
		return nil, errors.New("the password is given twice: take it out of the URL")
	case s.user == "" && s.password != "":
		return nil, errors.New("a password needs a login, as in smtp://login@mail.example.org")
	case s.user != "" && s.password == "":
		return nil, errors.New("the login has no password")
	case from != "" && !mailbox.IsAddress(from):
		return nil, fmt.Errorf("the sender %q is not an address such as archive@example.org", from)
	case u.RawQuery != "" && (u.RawQuery != "starttls=no" || s.implicitTLS):
		return nil, errors.New("the only option is ?starttls=no, after smtp://")
	case u.RawQuery != "" && needsTLS:
		return nil, errors.New("starttls=no would show the password to the network")
	case u.RawQuery != "" || s.implicitTLS:
		s.startTLS = mail.NoTLS
	case needsTLS:
		s.startTLS = mail.TLSMandatory
	}
	return s, nil
}
