// Package admin has the admin's pages: editing the rules, granting requests, explaining access, the audit log and tokens.
package admin

import (
	"embed"
	"html/template"
	"time"

	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

//go:embed all:pages
var files embed.FS

var pages = frame.NewPages(files, template.FuncMap{
	"sentence": sentence, "claim": claim, "ruleLine": ruleLineOf, "name": nameOf, "itemPath": itemPath, "tabs": tabsAt, "recall": message.Recall,
	"json": asJSON, "now": time.Now, "event": eventName, "detail": detailText, "brief": briefDetail, "scope": scopeText,
})

// Mount adds the pages.
func Mount(r *frame.Router) {
	for _, t := range ruleLists {
		r.GET(t.Path(), withWorkstation(t.page))
		r.GET(t.Path()+"/item", withWorkstation(t.form))
		r.POST(t.Path()+"/item", forAdmin(t.submit))
		r.POST(t.Path()+"/delete", forAdmin(t.delete))
	}
	r.GET(unusedPath, withWorkstation(showUnused))
	r.POST(unusedPath, forAdmin(endGrants))
	r.POST("/admin/save", forAdmin(save))
	r.POST("/admin/mend", forAdmin(mendTests))
	r.GET(builderPath, forAdmin(showBuilder))
	r.POST(builderPath, forAdmin(submitBuilder))
	r.GET("/admin/requests", forAdmin(showRequests))
	r.POST("/admin/requests", forAdmin(grantRequest))
	r.POST("/admin/users/password", forAdmin(setPassword))
	r.POST("/admin/users/suspend", forAdmin(suspend))
	r.POST("/admin/users/resume", forAdmin(resume))
	r.GET(leaverPath, forAdmin(showLeaver))
	r.POST(leaverPath, forAdmin(dismiss))
	r.GET("/admin/documents", forAdmin(showDocuments))
	r.GET("/admin/explain", withWorkstation(showExplain))
	r.GET(ownRoundPath, showOwnRound)
	r.POST(ownRoundPath, decideRound)
	r.GET(roundsPath, withWorkstation(showRound))
	r.GET(roundsPath+".xlsx", withWorkstation(exportRound))
	r.POST(roundsPath, forAdmin(startRound))
	r.POST(roundsPath+"/close", forAdmin(closeRound))
	r.POST(roundsPath+"/drops", forAdmin(previewDrops))
	r.GET(auditPath, withWorkstation(showAudit))
	r.GET(auditPath+"/totals", withWorkstation(showAuditTotals))
	for format := range contentTypes {
		r.GET(auditPath+"."+string(format), withWorkstation(exportAudit(format)))
	}
	r.GET("/admin/tokens", forAdmin(showTokens))
	r.POST("/admin/tokens", forAdmin(createToken))
	r.POST("/admin/tokens/revoke", forAdmin(revokeToken))
	r.GET("/admin/history", withWorkstation(showHistory))
	r.POST("/admin/history", forAdmin(revert))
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

// forAdmin is for what an auditor may not do. It refuses before the form is read.
func forAdmin(serve func(*frame.Context, *archive.Workstation) error) frame.Handler {
	return withWorkstation(func(c *frame.Context, w *archive.Workstation) error {
		if err := w.CheckAdmin(); err != nil {
			return err
		}
		return serve(c, w)
	})
}
