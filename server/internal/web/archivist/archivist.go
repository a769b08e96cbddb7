// Package archivist has the pages that change cards: registering, correcting, uploading and importing.
package archivist

import (
	"embed"

	"dopusk/server/internal/web/frame"
)

//go:embed all:pages
var files embed.FS

var pages = frame.NewPages(files, nil)

func notArchivist(c *frame.Context) error { return c.Forbid("portal.NotArchivist") }

// Mount adds the pages.
func Mount(r *frame.Router) {
	r.GET("/desk", showUnclassified)
	r.GET("/desk/register", showRegisterForm)
	r.POST("/desk/register", registerCard)
	r.GET("/desk/preview", showPreview)
	r.GET("/desk/import", showImportForm)
	r.POST("/desk/import", importTable)
	r.GET("/desk/bulk", showBulkForm)
	r.POST("/desk/bulk", changeAll)

	const card = "/cards/:designation"
	r.GET(card+"/edit", showEditForm)
	r.POST(card+"/edit", editCard)
	r.GET(card+"/history", showHistory)
	r.POST(card+"/annul", annulCard)
	r.POST(card+"/rename", renameCard)
	r.POST(card+"/upload", uploadFiles)
	r.POST(card+"/files/:name/delete", deleteFile)
	r.POST(card+"/label", relabelCard)
	r.POST(card+"/delete", deleteCard)
}
