package signin

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/request"
)

// Caller returns the owner of the request's token, or else of its session. It refuses with [archive.ErrStranger] if there is no live one,
// and with [archive.ErrForbidden] if another site asks for a change.
func Caller(c echo.Context, a *archive.Service) (archive.Caller, error) {
	return CallerOf(c.Request(), a, archive.Route{Name: c.Path()})
}

// CallerOf is [Caller] for a bare request to a route that tokens with a scope may use.
func CallerOf(r *http.Request, a *archive.Service, route archive.Route) (archive.Caller, error) {
	info := request.Of(r.Context())
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		caller, err := a.Admit(r.Context(), archive.Caller{IP: info.IP, RequestID: info.ID}, strings.TrimSpace(token), route)
		info.App, info.User = caller.App, caller.User
		return caller, err
	}
	s, secret := sessionOf(r)
	if secret == "" {
		return archive.Caller{}, errNoCredentials
	}
	caller, err := a.Resume(r.Context(), secret)
	if err != nil {
		return archive.Caller{}, err
	}
	caller.IP, caller.RequestID, info.User = info.IP, info.ID, caller.User
	if s.origins.Check(r) != nil {
		return archive.Caller{}, a.RecordRefusal(caller, route.Name, message.Wrap(archive.ErrForbidden, "refusal.CrossSite"))
	}
	return caller, nil
}

var errNoCredentials = fmt.Errorf("%w: send the header `Authorization: Bearer TOKEN`; `dopusk token create` makes a token", archive.ErrStranger)

func sessionOf(r *http.Request) (s *site, secret string) {
	s, attached := r.Context().Value(siteKey{}).(*site)
	if !attached {
		return nil, ""
	}
	return s, s.cookie(r, sessionCookie)
}
