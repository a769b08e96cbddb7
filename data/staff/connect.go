package staff

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"
)

const patience = 2 * time.Minute

// A Server says how to sign in to a directory, and whom to take from it.
type Server struct {
	BindDN       string
	Password     string
	PasswordFile string // comes before Password
	StartTLS     bool
	CAFile       string
	Filter       string // narrows the people, but not the groups
}

// parseURL never repeats the text, which may hold a password.
func parseURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Scheme != "ldap" && u.Scheme != "ldaps" || u.Hostname() == "" || len(u.Path) < 2:
		return nil, errors.New("a directory's URL is ldap://HOST/BASE-DN or ldaps://HOST/BASE-DN")
	case u.User != nil:
		return nil, errors.New("give the account with --bind-dn and --bind-password-file, not in the URL")
	case u.RawQuery != "" || u.Fragment != "":
		return nil, errors.New("the URL must end with the base DN: give a filter with --filter")
	}
	return u, nil
}

func (s Server) connect(u *url.URL) (*ldap.Conn, error) {
	password, err := s.password()
	if err != nil {
		return nil, err
	}
	if err := s.checkEncryption(u); err != nil {
		return nil, err
	}
	config, err := s.tlsConfig(u.Hostname())
	if err != nil {
		return nil, err
	}
	conn, err := ldap.DialURL(u.Scheme+"://"+u.Host, ldap.DialWithTLSConfig(config), ldap.DialWithDialer(&net.Dialer{Timeout: patience / 8}))
	if err != nil {
		return nil, err
	}
	conn.SetTimeout(patience)
	if s.StartTLS && u.Scheme == "ldap" {
		err = conn.StartTLS(config)
	}
	if err == nil && s.BindDN != "" {
		err = conn.Bind(s.BindDN, password)
	}
	if err != nil {
		_ = conn.Close() // the first error is the one that helps
		return nil, err
	}
	return conn, nil
}

func (s Server) checkEncryption(u *url.URL) error {
	plain := u.Scheme == "ldap" && !s.StartTLS
	switch {
	case plain && s.CAFile != "":
		return errors.New("--ca-file needs ldaps:// or --start-tls")
	case plain && s.BindDN != "" && u.Hostname() != "localhost" && !net.ParseIP(u.Hostname()).IsLoopback():
		return errors.New("the password would cross the network in the clear: use ldaps:// or --start-tls")
	}
	return nil
}

// password refuses half an account: the server would take it for a stranger, and show less.
func (s Server) password() (string, error) {
	if s.PasswordFile != "" {
		text, err := os.ReadFile(s.PasswordFile)
		if err != nil {
			return "", err
		}
		s.Password = strings.TrimRight(strings.TrimPrefix(string(text), "\ufeff"), "\r\n")
	}
	if (s.BindDN == "") != (s.Password == "") {
		return "", errors.New("--bind-dn and a password, in --bind-password-file or DOPUSK_BIND_PASSWORD, go together")
	}
	return s.Password, nil
}

func (s Server) tlsConfig(host string) (*tls.Config, error) {
	config := &tls.Config{ServerName: host}
	if s.CAFile == "" {
		return config, nil
	}
	pem, err := os.ReadFile(s.CAFile)
	if err != nil {
		return nil, err
	}
	if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s holds no PEM certificate", s.CAFile)
	}
	return config, nil
}
