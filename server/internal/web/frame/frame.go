package frame

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"dopusk/internal/message"
	"dopusk/server/archive"
)

// A Frame is what every page has: the language, and the user unless they have yet to sign in.
type Frame struct {
	*archive.Outlook
	Route  string
	Search string

	ToEndorse, ToGrant int // the requests that wait for the user
	InReview, ToReview int // the user's lines of the open access review, and those that wait

	language *message.Language
}

func newFrame(c echo.Context) Frame {
	return Frame{language: languageOf(c.Request()), Route: strings.Replace(c.Path(), ":list", c.Param("list"), 1)}
}

// Term names a product, type, section, class, label or status.
func (f Frame) Term(kind, id string) string {
	if kind == "status" {
		return f.language.Text(message.Word(id))
	}
	return f.NameOf(kind, id, f.Language() != "ru")
}

// ByName lists the ids of a kind as people look for them: types by their code, and the rest by name.
func (f Frame) ByName(kind string) []string {
	ids := f.IDs(kind)
	if kind != "type" {
		slices.SortStableFunc(ids, func(a, b string) int { return strings.Compare(f.Term(kind, a), f.Term(kind, b)) })
	}
	return ids
}

// Code is the short form of a type, where it has one.
func (f Frame) Code(typeID string) string {
	if code := typeID[strings.Index(typeID, ":")+1:]; code == strings.ToUpper(code) {
		return code
	}
	return ""
}

// LabelShade places a label on a scale from 0 to 3, for its colour.
func (f Frame) LabelShade(label string) int {
	labels := f.IDs("label")
	return (slices.Index(labels, label)*3 + max(len(labels)-2, 0)) / max(len(labels)-1, 1)
}

// When gives a time in the rules' zone.
func (f Frame) When(t time.Time) string { return t.In(f.Zone).Format(f.T("page.TimeLayout")) }

// CardPath is the address of a card's page.
func CardPath(designation string) string { return "/cards/" + url.PathEscape(designation) }

// FilePath is the address of a file's viewer.
func FilePath(designation, name string) string {
	return CardPath(designation) + "/files/" + url.PathEscape(name)
}

var signInMethods = map[string]message.Key{"password": "page.Password", "kerberos": "page.ComputerAccount", "oidc": "page.WorkplaceAccount"}

// SignInMethod names how a user proved who they are.
func (f Frame) SignInMethod(auth string) string { return cmp.Or(f.T(signInMethods[auth]), auth) }
