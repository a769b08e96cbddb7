package server

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/labstack/echo/v4"

	"dopusk/server/internal/wire"
)

func TestADownloadThatFailsHalfWayDoesNotPassForWhole(t *testing.T) {
	e := echo.New()
	e.GET("/", func(c echo.Context) error {
		return wire.Download(c, "a.csv", "text/csv", func(out io.Writer) error {
			_, err := out.Write(make([]byte, 1<<16))
			return errors.Join(err, errors.New("the disk failed"))
		})
	}, guard)
	s := httptest.NewServer(e)
	defer s.Close()
	answer, err := http.Get(s.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer answer.Body.Close()
	if _, err := io.ReadAll(answer.Body); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("the body ended with %v", err)
	}
}
