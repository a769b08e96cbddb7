// Package staff has the pages for every user: the catalog, cards, the viewer, requests, the account and help.
package staff

import (
	"embed"

	"dopusk/server/internal/web/frame"
)

//go:embed pages
var files embed.FS

var pages = frame.NewPages(files, nil)

// Mount adds the pages.
func Mount(r *frame.Router) {
	r.GET("/", showCatalog)
	r.GET("/cards.xlsx", downloadSpreadsheet)
	r.GET("/cards/:designation", showCard)
	r.GET("/cards/:designation/files/:name", showViewer)
	r.GET("/account", showAccount)
	r.POST("/account/password", changePassword)
	r.POST("/account/sessions", endSessions)
	r.GET("/requests", showRequests)
	r.POST("/requests", askForAccess)
	r.POST("/requests/answer", answerRequest)
	r.GET("/help", showHelp)
}
