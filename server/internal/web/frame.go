package web

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
)

//go:embed all:pages
var pageFiles embed.FS

// templates has each page with the layout and the parts, whose files start with an underscore.
var templates = sync.OnceValue(func() map[string]*template.Template {
	shared := template.Must(template.New("").Funcs(template.FuncMap{
		"cardPath": cardPath, "filePath": filePath, "asset": asset,
		"can":       func(card archive.Card, action access.Action) bool { return slices.Contains(card.Can, action) },
		"has":       slices.Contains[[]string],
		"multiline": func(text string) bool { return strings.Contains(text, "\n") },
		"add":       func(a, b int) int { return a + b },
	}).ParseFS(pageFiles, "pages/_*.html"))
	pages := map[string]*template.Template{}
	names, _ := fs.Glob(pageFiles, "pages/[a-z]*.html") // the pattern is sound
	for _, name := range names {
		pages[strings.TrimSuffix(path.Base(name), ".html")] = template.Must(template.Must(shared.Clone()).ParseFS(pageFiles, name))
	}
	return pages
})

// A frame is what every page has: the language, and the user unless they have yet to sign in.
type frame struct {
	language
	*archive.Outlook
	Route  string
	Search string
}

func newFrame(c echo.Context) frame {
	return frame{language: languageOf(c.Request()), Route: strings.Replace(c.Path(), ":list", c.Param("list"), 1)}
}

// A view is a frame with a page's own data. Templates reach the frame as $.
type view struct {
	frame
	Title string
	Page  any
}

// With is how a template passes other data to a part, and keeps the frame.
func (v view) With(page any) view {
	v.Page = page
	return v
}

func (v *visit) show(status int, page, title string, data any) error {
	return v.frame.show(v.Context, status, page, title, data)
}

func (f frame) show(c echo.Context, status int, page, title string, data any) error {
	return f.showPart(c, status, page, "layout", view{f, f.T(cmp.Or(title, "Not done")), data})
}

func (f frame) showPart(c echo.Context, status int, page, part string, data view) error {
	var html bytes.Buffer // so that a fault in a template does not leave half a page
	if err := templates()[page].ExecuteTemplate(&html, part, data); err != nil {
		return err
	}
	header := c.Response().Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Content-Language", f.Language)
	return c.HTMLBlob(status, html.Bytes())
}

// Term names a product, type, section, class or label.
func (f frame) Term(kind, id string) string { return f.NameOf(kind, id, f.Language == "en") }

// ByName lists the ids of a kind as people look for them: types by their code, and the rest by name.
func (f frame) ByName(kind string) []string {
	ids := f.IDs(kind)
	if kind != "type" {
		slices.SortStableFunc(ids, func(a, b string) int { return strings.Compare(f.Term(kind, a), f.Term(kind, b)) })
	}
	return ids
}

// Code is the short form of a type, where it has one.
func (f frame) Code(typeID string) string {
	if code := typeID[strings.Index(typeID, ":")+1:]; code == strings.ToUpper(code) {
		return code
	}
	return ""
}

// Heat places a label on a scale from 0 to 3, for its colour.
func (f frame) Heat(label string) int {
	labels := f.IDs("label")
	return (slices.Index(labels, label)*3 + max(len(labels)-2, 0)) / max(len(labels)-1, 1)
}

// When gives a time in the rules' zone.
func (f frame) When(t time.Time) string { return t.In(f.Zone).Format(f.T("2006-01-02 15:04")) }

func cardPath(designation string) string { return "/cards/" + url.PathEscape(designation) }

func filePath(designation, name string) string {
	return cardPath(designation) + "/files/" + url.PathEscape(name)
}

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
