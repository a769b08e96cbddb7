package admin

import (
	"strings"

	"dopusk/internal/message"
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
	{"rules", "admin.AccessMap"}, {"grant", "admin.GrantAccess"}, {"requests", "page.Requests"}, {"users", "admin.Users"}, {"positions", "admin.Positions"},
	{"groups", "admin.Groups"}, {"products", "page.Products"}, {"types", "admin.Types"}, {"classes", "admin.Classes"}, {"sections", "admin.Sections"},
	{"documents", "page.Documents"}, {"explain", "admin.WhoAndWhy"}, {"audit", "admin.Audit"}, {"tokens", "admin.Tokens"}, {"history", "admin.History"},
}

func tabsAt(route string) (tabs []tab) {
	for _, t := range adminTabs {
		tabs = append(tabs, tab{"/admin/" + t.folder, t.name, strings.HasPrefix(route, "/admin/"+t.folder)})
	}
	return tabs
}
