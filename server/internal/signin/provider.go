package signin

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
)

var providerClient = &http.Client{Timeout: 10 * time.Second}

// A provider is asked for its endpoints when they are first needed, so one that is down does not stop start-up.
type provider struct{ known atomic.Pointer[oidc.Provider] }

func (p *provider) discover(ctx context.Context, issuer string) (*oidc.Provider, error) {
	if known := p.known.Load(); known != nil {
		return known, nil
	}
	found, err := oidc.NewProvider(oidc.ClientContext(ctx, providerClient), issuer)
	if err != nil {
		return nil, fmt.Errorf("the provider's configuration cannot be had: %w", err)
	}
	p.known.Store(found)
	return found, nil
}

// checkIssuer wants TLS, because whoever can swap the provider's keys can sign in as anyone.
func checkIssuer(issuer string) error {
	if u, err := url.Parse(issuer); err == nil && u.Host != "" {
		isLoopback := u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
		if u.Scheme == "https" || u.Scheme == "http" && isLoopback {
			return nil
		}
	}
	return fmt.Errorf("the issuer %q must be an https URL, unless it is on loopback", issuer)
}
