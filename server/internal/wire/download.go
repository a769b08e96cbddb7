package wire

import (
	"io"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"
)

// Download sends a file while it is being written. That may take any time, so long as the client keeps reading.
// A failure before the first byte is returned. A later one cuts the connection, or a part would pass for the whole.
func Download(c echo.Context, name, contentType string, write func(io.Writer) error) error {
	s := &sender{c, http.NewResponseController(c.Response().Writer), name, contentType}
	s.setDeadline(time.Time{})
	err := write(s)
	if err != nil && c.Response().Committed {
		panic(http.ErrAbortHandler)
	}
	s.setDeadline(time.Now().Add(stallLimit))
	return err
}

type sender struct {
	c                 echo.Context
	connection        *http.ResponseController
	name, contentType string
}

func (s *sender) Write(p []byte) (int, error) {
	response := s.c.Response()
	if !response.Committed {
		response.Header().Set("Content-Type", s.contentType)
		response.Header().Set("Content-Disposition", `attachment; filename="`+s.name+`"`)
	}
	s.setDeadline(time.Now().Add(stallLimit))
	defer s.setDeadline(time.Time{})
	return response.Write(p)
}

func (s *sender) setDeadline(t time.Time) { _ = s.connection.SetWriteDeadline(t) } // else the old one stands
