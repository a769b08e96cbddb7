package frame

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"sync"

	"github.com/labstack/echo/v4"
)

var assetHashes sync.Map

func asset(name string) (string, error) {
	hash, known := assetHashes.Load(name)
	if !known {
		content, err := static.ReadFile("static/" + name)
		if err != nil {
			return "", err
		}
		hash = fmt.Sprintf("%.6x", sha256.Sum256(content))
		assetHashes.Store(name, hash)
	}
	return fmt.Sprint("/static/", name, "?", hash), nil
}

//go:embed static
var static embed.FS

func serveStatic(c echo.Context) error {
	c.Response().Header().Set("Cache-Control", "max-age=31536000, immutable") // pages ask for them by their hash
	return echo.StaticFileHandler("static/"+c.Param("name"), static)(c)
}
