// Package deps keeps modules in go.mod that nothing else imports yet.
package deps

import (
	_ "github.com/chromedp/chromedp"
	_ "github.com/coreos/go-oidc/v3/oidc"
	_ "github.com/coreos/go-oidc/v3/oidc/oidctest"
	_ "github.com/getkin/kin-openapi/openapi3filter"
	_ "github.com/getkin/kin-openapi/routers/gorillamux"
	_ "github.com/getkin/kin-openapi/routers/legacy"
	_ "github.com/jackc/pgx/v5"
	_ "github.com/jcmturner/gokrb5/v8/spnego"
	_ "github.com/klippa-app/go-pdfium/webassembly"
	_ "github.com/open-policy-agent/opa/v1/bundle"
	_ "github.com/prometheus/client_golang/prometheus/collectors"
	_ "github.com/prometheus/client_golang/prometheus/promhttp"
	_ "github.com/prometheus/common/expfmt"
	_ "golang.org/x/crypto/argon2"
	_ "golang.org/x/image/font/opentype"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/oauth2"
	_ "golang.org/x/time/rate"
)
