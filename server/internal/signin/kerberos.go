package signin

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/jcmturner/gokrb5/v8/iana/addrtype"
	"github.com/jcmturner/gokrb5/v8/keytab"
	"github.com/jcmturner/gokrb5/v8/messages"
	"github.com/jcmturner/gokrb5/v8/spnego"
	"github.com/jcmturner/gokrb5/v8/types"
	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/request"
)

const maxSkew = 5 * time.Minute

var errNTLM = errors.New("the client sent NTLM, as Windows does when it gets no ticket for this host's name")

// negotiate challenges only a request that has no token, so a browser never loops. One that has no ticket shows the form.
func (s *service) negotiate(c echo.Context) error {
	next := c.QueryParam("next")
	scheme, token, _ := strings.Cut(c.Request().Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Negotiate") {
		c.Response().Header().Set("WWW-Authenticate", "Negotiate")
		return s.show(c, http.StatusUnauthorized, s.form(next, ""))
	}
	login, err := s.acceptTicket(c.Request().Context(), strings.TrimSpace(token), request.Of(c.Request().Context()).IP)
	switch {
	case errors.Is(err, archive.ErrUnsure):
		return err
	case errors.Is(err, errNTLM):
		return s.refuse(c, "kerberos", err, s.form(next, failedNTLM))
	case err != nil:
		return s.refuse(c, "kerberos", err, s.form(next, failedKerberos))
	}
	return s.vouched(c, login, "kerberos", next)
}

// acceptTicket does without gokrb5's acceptor, which takes the realm from what the client wrote, and passes an error token.
func (s *service) acceptTicket(ctx context.Context, encoded, ip string) (login string, err error) {
	defer func() {
		if fault := recover(); fault != nil { // gokrb5 slices a ciphertext without a look at its length
			err = fmt.Errorf("the token is malformed: %v", fault)
		}
	}()
	token, err := parseToken(encoded)
	if err != nil {
		return "", err
	}
	keys, err := loadKeytab(s.Keytab) // each time, so that new keys need no restart
	if err != nil {
		return "", err
	}
	name := unseal(&token.APReq.Ticket, keys)
	if valid, err := token.APReq.Verify(keys, maxSkew, holderAddress(token.APReq.Ticket, ip), name); !valid {
		return "", errors.Join(errors.New("the ticket is not valid"), err)
	}
	ticket := token.APReq.Ticket.DecryptedEncPart
	principal := ticket.CName.PrincipalNameString() + "@" + ticket.CRealm
	switch {
	case !s.accepts(ticket.CRealm, keys):
		return "", fmt.Errorf("%s is of a realm that is not accepted", principal)
	case len(ticket.CName.NameString) != 1:
		return "", fmt.Errorf("%s is not a person's principal", principal)
	}
	// gokrb5's own cache passes two that come at once, forgets too soon, and knows of no other server.
	if isFirst, err := s.archive.IsFirstUse(ctx, token.APReq.EncryptedAuthenticator.Cipher); !isFirst {
		return "", cmp.Or(err, fmt.Errorf("the token of %s is a replay", principal))
	}
	return ticket.CName.NameString[0], nil
}

// unseal decrypts the ticket, and returns its service as the keytab spells it, or nil if no key fits.
// Active Directory ignores letter case, and writes the name as the client asked for it.
func unseal(ticket *messages.Ticket, keys *keytab.Keytab) *types.PrincipalName {
	for _, key := range keys.Entries {
		name := &types.PrincipalName{NameString: key.Principal.Components}
		if slices.EqualFunc(name.NameString, ticket.SName.NameString, differOnlyInCase) && ticket.DecryptEncPart(keys, name) == nil {
			return name
		}
	}
	return nil
}

// holderAddress is what a ticket with addresses must list. Windows may put in just its NetBIOS name, which no
// connection shows. MIT Kerberos takes such a ticket for one with no address, and so does this.
func holderAddress(ticket messages.Ticket, ip string) types.HostAddress {
	if listed := ticket.DecryptedEncPart.CAddr; len(listed) == 1 && listed[0].AddrType == addrtype.NetBios {
		return listed[0]
	}
	return types.HostAddressFromNetIP(net.ParseIP(ip))
}

func (s *service) accepts(realm string, keys *keytab.Keytab) bool {
	if len(s.Realms) > 0 {
		return slices.Contains(s.Realms, realm)
	}
	for _, key := range keys.Entries {
		if key.Principal.Realm == realm {
			return true
		}
	}
	return false
}

// parseToken takes a Kerberos token, in SPNEGO's wrapping or bare.
func parseToken(encoded string) (*spnego.KRB5Token, error) {
	raw, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return nil, errors.New("the token is not base64")
	}
	var wrapped spnego.SPNEGOToken
	if wrapped.Unmarshal(raw) == nil {
		raw = wrapped.NegTokenInit.MechTokenBytes
	}
	if bytes.HasPrefix(raw, []byte("NTLMSSP\x00")) {
		return nil, errNTLM
	}
	var token spnego.KRB5Token
	if token.Unmarshal(raw) != nil || !token.IsAPReq() {
		return nil, errors.New("the token holds no Kerberos ticket")
	}
	return &token, nil
}
