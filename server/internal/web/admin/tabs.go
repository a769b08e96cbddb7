package admin

import (
	"slices"
	"strings"

	"dopusk/internal/message"
	"dopusk/server/internal/web/frame"
)

type tab struct {
	Path    string
	Name    message.Key
	Current bool
}

var adminTabs = []struct {
	folder string
	name   message.Key
}{
	{"rules", "admin.AccessMap"}, {"tests", "admin.Tests"}, {"invariants", "invariant.Heading"},
	{"grant", "admin.GrantAccess"}, {"requests", "page.Requests"}, {"users", "admin.Users"}, {"positions", "admin.Positions"},
	{"groups", "admin.Groups"}, {"products", "page.Products"}, {"types", "admin.Types"}, {"classes", "admin.Classes"}, {"sections", "admin.Sections"},
	{"documents", "page.Documents"}, {"explain", "admin.WhoAndWhy"}, {"reviews", "round.Tab"}, {"audit", "admin.Audit"}, {"tokens", "admin.Tokens"}, {"history", "admin.History"},
}

// onlyForAdmins are the tabs whose pages would refuse an auditor.
var onlyForAdmins = []string{"grant", "requests", "documents", "tokens"}

func tabsAt(f frame.Frame) (tabs []tab) {
	for _, t := range adminTabs {
		if f.Overseer || !slices.Contains(onlyForAdmins, t.folder) {
			tabs = append(tabs, tab{"/admin/" + t.folder, t.name, strings.HasPrefix(f.Route, "/admin/"+t.folder)})
		}
	}
	return tabs
}
