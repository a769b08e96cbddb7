// Package wire has what both the JSON interface and the pages need of HTTP.
package wire

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/labstack/echo/v4"
)

// MaxFile is the size of the largest upload.
const MaxFile = 8 << 30

// stallLimit replaces the server's limit on a whole request, which a large scan on a slow line would pass.
const stallLimit = time.Minute

// PathValue is needed because Echo routes by the escaped path only when it has a %2F or the like.
func PathValue(c echo.Context, name string) string {
	value := c.Param(name)
	if c.Request().URL.RawPath != "" {
		value, _ = url.PathUnescape(value) // net/http has refused a path that does not unescape
	}
	return value
}

// A Transfer keeps a connection open for as long as bytes move.
type Transfer struct {
	Failure error // of the last read

	from       io.Reader
	connection *http.ResponseController
}

// NewTransfer reads what is being sent or received.
func NewTransfer(c echo.Context, from io.Reader) *Transfer {
	return &Transfer{from: from, connection: http.NewResponseController(c.Response().Writer)}
}

// Upload reads a request's body, up to a limit.
func Upload(c echo.Context, limit int64) *Transfer {
	return NewTransfer(c, http.MaxBytesReader(c.Response().Writer, c.Request().Body, limit))
}

func (t *Transfer) Read(p []byte) (int, error) {
	deadline := time.Now().Add(stallLimit)
	_ = errors.Join(t.connection.SetReadDeadline(deadline), t.connection.SetWriteDeadline(deadline.Add(stallLimit))) // else the old ones stand
	n, err := t.from.Read(p)
	if !errors.Is(err, io.EOF) {
		t.Failure = err
	}
	return n, err
}
