package main

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"os"
	"path"
	"strings"

	"dopusk/server"
)

// webFlags say how the service meets the network.
type webFlags struct {
	Listen       string    `default:"127.0.0.1:8181" placeholder:"HOST:PORT" help:"The address to listen on (default: ${default})."`
	PublicURL    publicURL `placeholder:"URL" help:"Where clients reach the service; it may have a path (default: the address that it listens on)."`
	TLSCert      string    `and:"tls" placeholder:"FILE" help:"Serve HTTPS with this PEM certificate and its chain. A renewed one needs no restart."`
	TLSKey       string    `and:"tls" placeholder:"FILE" help:"The certificate's PEM key."`
	InsecureHTTP bool      `help:"Allow plain HTTP on an address that is not loopback."`
	TrustedProxy []network `placeholder:"CIDR" help:"Believe X-Forwarded-For from this network or address. May repeat."`

	MaxConnections int `default:"4096" placeholder:"N" help:"Keep at most this many connections open (default: ${default})."`
}

// address resolves a name once, so that the address that is checked is the one that is served.
func (f webFlags) address() (*net.TCPAddr, error) {
	address, err := net.ResolveTCPAddr("tcp", f.Listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	if !address.IP.IsLoopback() && f.TLSCert == "" && !f.InsecureHTTP {
		return nil, fmt.Errorf("%s is not a loopback address, and plain HTTP would show tokens to the network: "+
			"give --tls-cert and --tls-key, or --insecure-http if something else guards the connection", f.Listen)
	}
	return address, nil
}

func (f webFlags) options(log *slog.Logger) (options server.Options, err error) {
	if f.MaxConnections < 1 {
		return options, fmt.Errorf("--max-connections: want 1 or more, not %d", f.MaxConnections)
	}
	options.PublicURL, options.MaxConnections = string(f.PublicURL), f.MaxConnections
	for _, proxy := range f.TrustedProxy {
		options.TrustedProxies = append(options.TrustedProxies, netip.Prefix(proxy))
	}
	if f.TLSCert != "" {
		options.TLS, err = server.LoadTLS(f.TLSCert, f.TLSKey, log)
	}
	return options, err
}

type publicURL string

func (p *publicURL) UnmarshalText(text []byte) error {
	u, err := url.Parse(string(text))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.ContainsAny(string(text), "?#") {
		return errors.New("want a URL such as https://archive.example.org, with no user, query or fragment")
	}
	if base := strings.TrimRight(u.Path, "/"); base != "" && (base != path.Clean(base) || strings.ContainsAny(base, ";:*")) {
		return fmt.Errorf("the path %q must be a plain one such as /archive, with no //, dot segment, colon, semicolon or star", u.Path)
	}
	*p = publicURL(strings.TrimRight(u.String(), "/"))
	return nil
}

type network netip.Prefix

func (n *network) UnmarshalText(text []byte) error {
	cidr := strings.TrimSpace(string(text))
	if address, err := netip.ParseAddr(cidr); err == nil {
		cidr = fmt.Sprintf("%s/%d", address.Unmap(), address.Unmap().BitLen())
	}
	prefix, err := netip.ParsePrefix(cidr)
	if err != nil || prefix.Addr().Is4In6() { // peers are compared as IPv4, so that would never match
		return fmt.Errorf("%q is neither an address nor a network such as 192.0.2.0/24", text)
	}
	*n = network(prefix)
	return nil
}

type logFlags struct {
	LogLevel  slog.Level `default:"info" placeholder:"LEVEL" help:"debug, info, warn or error (default: ${default}, which logs each request)."`
	LogFormat string     `default:"text" enum:"text,json" placeholder:"FORMAT" help:"text or json (default: ${default})."`
}

func (f logFlags) logger() (log *slog.Logger, flush func()) {
	out, options := &logWriter{to: os.Stderr}, &slog.HandlerOptions{Level: f.LogLevel}
	if f.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(out, options)), out.flush
	}
	return slog.New(slog.NewTextHandler(out, options)), out.flush
}
