// Package admin has the admin's pages: editing the rules, granting requests, explaining access, the audit log and tokens.
package admin

import (
	"embed"
	"html/template"

	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

//go:embed all:pages
var files embed.FS

var pages = frame.NewPages(files, template.FuncMap{
	"sentence": sentence, "ruleLine": ruleLineOf, "name": nameOf, "itemPath": itemPath, "tabs": tabsAt, "recall": message.Recall,
})

// Mount adds the pages.
func Mount(r *frame.Router) {
	for _, t := range ruleLists {
		r.GET(t.Path(), withWorkstation(t.page))
		r.GET(t.Path()+"/item", withWorkstation(t.form))
		r.POST(t.Path()+"/item", withWorkstation(t.submit))
		r.POST(t.Path()+"/delete", withWorkstation(t.delete))
	}
	r.POST("/admin/save", withWorkstation(save))
	r.GET("/admin/grant", withWorkstation(showBuilder))
	r.POST("/admin/grant", withWorkstation(submitBuilder))
	r.GET("/admin/requests", withWorkstation(showRequests))
	r.POST("/admin/requests", withWorkstation(grantRequest))
	r.POST("/admin/users/password", withWorkstation(setPassword))
	r.GET("/admin/documents", withWorkstation(showDocuments))
	r.GET("/admin/explain", withWorkstation(showExplain))
	r.GET("/admin/audit", withWorkstation(showAudit))
	r.GET("/admin/tokens", withWorkstation(showTokens))
	r.POST("/admin/tokens", withWorkstation(createToken))
	r.POST("/admin/tokens/revoke", withWorkstation(revokeToken))
	r.GET("/admin/history", withWorkstation(showHistory))
	r.POST("/admin/history", withWorkstation(revert))
}

// withWorkstation serves a page only if the archive gives the user a workstation.
func withWorkstation(serve func(*frame.Context, *archive.Workstation) error) frame.Handler {
	return func(c *frame.Context) error {
		w, err := c.Archive.Workstation(c.Ctx(), c.Caller)
		if err != nil {
			return err
		}
		return serve(c, w)
	}
}
