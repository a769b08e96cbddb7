package frame

import (
	"bytes"
	"embed"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/request"
)

const contentPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; frame-ancestors 'none'; base-uri 'none'"

//go:embed all:pages
var ownFiles embed.FS

var ownPages = NewPages(ownFiles, nil)

var sharedFuncs = template.FuncMap{
	"cardPath": CardPath, "filePath": FilePath, "asset": asset,
	"can":       func(card archive.Card, action access.Action) bool { return slices.Contains(card.Can, action) },
	"has":       slices.Contains[[]string],
	"multiline": func(text string) bool { return strings.Contains(text, "\n") },
	"add":       func(a, b int) int { return a + b },
}

// Pages are the templates of one part of the portal. They are parsed on first use.
type Pages struct {
	byName func() map[string]*template.Template
}

// NewPages takes the files in the folder pages. Each gets the layout, and the parts, whose files start with an underscore.
func NewPages(files fs.FS, funcs template.FuncMap) Pages {
	return Pages{sync.OnceValue(func() map[string]*template.Template {
		shared := template.Must(template.New("").Funcs(sharedFuncs).Funcs(funcs).ParseFS(ownFiles, "pages/_*.html"))
		parts, _ := fs.Glob(files, "pages/_*.html") // the patterns are sound
		names, _ := fs.Glob(files, "pages/[a-z]*.html")
		pages := map[string]*template.Template{}
		for _, name := range names {
			page := template.Must(shared.Clone())
			pages[strings.TrimSuffix(path.Base(name), ".html")] = template.Must(page.ParseFS(files, append(parts, name)...))
		}
		return pages
	})}
}

// A view is a frame with a page's own data. Templates reach the frame as $.
type view struct {
	Frame
	Title string
	Page  any
}

// With is how a template passes other data to a part, and keeps the frame.
func (v view) With(page any) view {
	v.Page = page
	return v
}

// Show sends a whole page.
func (p Pages) Show(c *Context, status int, page, title string, data any) error {
	c.countRequests()
	return p.send(c, status, page, "layout", view{c.Frame, title, data})
}

// ShowPart sends one template of a page, for a script to put in its place.
func (p Pages) ShowPart(c *Context, page, part string, data any) error {
	return p.send(c, http.StatusOK, page, part, view{Frame: c.Frame, Page: data})
}

func (p Pages) send(c *Context, status int, page, part string, data view) error {
	var html bytes.Buffer // so that a fault in a template does not leave half a page
	if err := p.byName()[page].ExecuteTemplate(&html, part, data); err != nil {
		return err
	}
	header := c.Response().Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Content-Language", data.Language())
	return c.HTMLBlob(status, underBase(html.Bytes(), request.BaseOf(c.Request().Context())))
}
