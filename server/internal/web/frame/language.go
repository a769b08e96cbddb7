package frame

import (
	"net/http"
	"net/url"
	"slices"
	"sync"

	"github.com/labstack/echo/v4"
	"golang.org/x/text/language"
	numbers "golang.org/x/text/message"

	"dopusk/internal/message"
	"dopusk/server/internal/request"
)

const languageCookie = "dopusk_language"

var matcher = sync.OnceValue(func() language.Matcher {
	var tags []language.Tag
	for _, l := range message.Languages {
		tags = append(tags, l.Tag)
	}
	return language.NewMatcher(tags)
})

func languageOf(r *http.Request) *message.Language {
	chosen := ""
	if cookie, err := r.Cookie(languageCookie); err == nil {
		chosen = cookie.Value
	}
	_, index := language.MatchStrings(matcher(), chosen, r.Header.Get("Accept-Language"))
	return message.Languages[index]
}

// switchLanguage goes back by the Referer, so that no page need hold its own address.
func switchLanguage(c echo.Context) error {
	base := request.BaseOf(c.Request().Context())
	if to := c.QueryParam("to"); slices.ContainsFunc(message.Languages, func(l *message.Language) bool { return l.Tag.String() == to }) {
		c.SetCookie(&http.Cookie{Name: languageCookie, Value: to, Path: base.CookiePath(), MaxAge: 365 * 24 * 3600, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	}
	back := "/"
	if from, err := url.Parse(c.Request().Referer()); err == nil {
		if base.Strip(from); request.IsLocal(from.RequestURI()) {
			back = from.RequestURI()
		}
	}
	return c.Redirect(http.StatusSeeOther, back)
}

// Language is the tag of the user's language, such as ru.
func (f Frame) Language() string { return f.language.Tag.String() }

// NextLanguage is the one that the switch leads to. It goes round all of them.
func (f Frame) NextLanguage() *message.Language {
	return message.Languages[(slices.Index(message.Languages, f.language)+1)%len(message.Languages)]
}

// T gives a text in the user's language. An empty key gives none.
func (f Frame) T(key message.Key, args ...any) string {
	return f.language.Text(message.New(key, args...))
}

// Word is [message.Word] in the user's language.
func (f Frame) Word(word string) string { return f.language.Text(message.Word(word)) }

// Day is [message.Day] in the user's language.
func (f Frame) Day(date string) string { return f.language.Text(message.Day(date)) }

// Rule is [message.Rule] in the user's language.
func (f Frame) Rule(id string) string { return f.language.Text(message.Rule(id)) }

// Sentence gives a message in the user's language, with a capital letter and a full stop.
func (f Frame) Sentence(m *message.Message) string { return f.language.Sentence(m) }

// Number sets the thousands apart.
func (f Frame) Number(n int) string { return numbers.NewPrinter(f.language.Tag).Sprint(n) }

// Size spells a number of bytes.
func (f Frame) Size(bytes int64) string {
	if bytes < 1e6 {
		return f.T("page.Kilobytes", f.Number(int(bytes+999)/1000))
	}
	return f.T("page.Megabytes", numbers.NewPrinter(f.language.Tag).Sprintf("%.1f", float64(bytes)/1e6))
}
