package api

import (
	_ "embed"
	"fmt"
	"net/http"
	"sync"

	"github.com/labstack/echo/v4"
	"go.yaml.in/yaml/v3"
)

//go:embed openapi.yaml
var openAPISource []byte

// openAPI converts the document once, on first use, so that no command pays for it at start-up.
func (s *api) openAPI() echo.HandlerFunc {
	load := sync.OnceValues(func() (document map[string]any, err error) {
		if err := yaml.Unmarshal(openAPISource, &document); err != nil {
			return nil, fmt.Errorf("openapi.yaml: %w", err)
		}
		delete(document, "x-anchors")
		if s.publicURL != "" {
			document["servers"] = []map[string]string{{"url": s.publicURL}}
		}
		return document, nil
	})
	return func(c echo.Context) error {
		document, err := load()
		if err != nil {
			return err
		}
		return answer(c, http.StatusOK, document)
	}
}
