package signin_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"golang.org/x/oauth2"

	"dopusk/server"
)

const accessToken = "access-token"

type claims = map[string]any

// A provider approves everyone as ann, and holds its client to the secret and to PKCE.
type provider struct {
	url     string
	key     *ecdsa.PrivateKey
	changes claims // to the ID token
	info    claims // what UserInfo says; if empty it refuses, and if nil there is none
	down    atomic.Bool
	codes   sync.Map // to the query that asked for each
}

func newKey(t *testing.T) *ecdsa.PrivateKey {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	return key
}

func startProvider(t *testing.T, changes claims) *provider {
	t.Helper()
	p := &provider{key: newKey(t), changes: changes}
	discovery := &oidctest.Server{Algorithms: []string{oidc.ES256}, PublicKeys: []oidctest.PublicKey{{PublicKey: p.key.Public(), KeyID: "1", Algorithm: oidc.ES256}}}
	routes := http.NewServeMux()
	routes.HandleFunc("/auth", p.approve)
	routes.HandleFunc("/token", p.exchange)
	routes.HandleFunc("/userinfo", p.describe)
	routes.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		if p.down.Load() {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		if p.info == nil || r.URL.Path != "/.well-known/openid-configuration" {
			discovery.ServeHTTP(w, r)
			return
		}
		_ = json.NewEncoder(w).Encode(claims{ // oidctest names no UserInfo
			"issuer": p.url, "authorization_endpoint": p.url + "/auth", "token_endpoint": p.url + "/token", "userinfo_endpoint": p.url + "/userinfo",
			"jwks_uri": p.url + "/keys", "id_token_signing_alg_values_supported": discovery.Algorithms,
		})
	})
	running := httptest.NewServer(routes)
	t.Cleanup(running.Close)
	p.url = running.URL
	discovery.SetIssuer(p.url)
	return p
}

func (p *provider) ways(claim string) server.SignIn {
	return server.SignIn{Issuer: p.url, ClientID: "archive", ClientSecret: "client-secret", LoginClaim: claim}
}

func (p *provider) approve(w http.ResponseWriter, r *http.Request) {
	code, asked := rand.Text(), r.URL.Query()
	p.codes.Store(code, asked)
	http.Redirect(w, r, asked.Get("redirect_uri")+"?"+url.Values{"code": {code}, "state": {asked.Get("state")}}.Encode(), http.StatusSeeOther)
}

func (p *provider) describe(w http.ResponseWriter, r *http.Request) {
	if given := r.Header.Get("Authorization"); len(p.info) == 0 || given != "Bearer "+accessToken {
		http.Error(w, given+" is refused", http.StatusUnauthorized)
		return
	}
	_ = json.NewEncoder(w).Encode(p.info)
}

func (p *provider) exchange(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	stored, _ := p.codes.LoadAndDelete(r.PostFormValue("code"))
	asked, _ := stored.(url.Values)
	_, secret, _ := r.BasicAuth()
	if secret != "client-secret" || asked.Get("code_challenge") != oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) {
		w.WriteHeader(http.StatusBadRequest)
		_ = json.NewEncoder(w).Encode(claims{"error": "invalid_grant"})
		return
	}
	token := claims{"iss": p.url, "sub": "1", "aud": asked.Get("client_id"), "exp": time.Now().Add(time.Hour).Unix(), "nonce": asked.Get("nonce"), "preferred_username": "Ann"}
	maps.Copy(token, p.changes)
	text, _ := json.Marshal(token)
	_ = json.NewEncoder(w).Encode(claims{"access_token": accessToken, "token_type": "Bearer", "id_token": oidctest.SignIDToken(p.key, "1", oidc.ES256, string(text))})
}
