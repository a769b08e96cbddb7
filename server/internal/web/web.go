// Package web is the portal: pages drawn on the server. It turns forms into calls of the archive, and decides nothing itself.
package web

import (
	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/signin"
	"dopusk/server/internal/web/admin"
	"dopusk/server/internal/web/archivist"
	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/web/staff"
)

// Mount adds the pages, those of signing in among them.
func Mount(e *echo.Echo, a *archive.Service, options signin.Options) {
	router := frame.Mount(e, a, options)
	staff.Mount(router)
	archivist.Mount(router)
	admin.Mount(router)
}
