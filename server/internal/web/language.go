package web

import (
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/labstack/echo/v4"
	tags "golang.org/x/text/language"
	"golang.org/x/text/message"

	"dopusk/server/internal/request"
)

const languageCookie = "dopusk_language"

// Pages and messages are written in English, and each line of these files gives one in Russian after a tab.
//
//go:embed ru
var russianFiles embed.FS

type language struct{ Language string }

var matcher = tags.NewMatcher([]tags.Tag{tags.English, tags.Russian})

func languageOf(r *http.Request) language {
	chosen := ""
	if cookie, err := r.Cookie(languageCookie); err == nil {
		chosen = cookie.Value
	}
	_, index := tags.MatchStrings(matcher, chosen, r.Header.Get("Accept-Language"))
	return language{[]string{"en", "ru"}[index]}
}

// switchLanguage goes back by the Referer, so that no page need hold its own address.
func switchLanguage(c echo.Context) error {
	if to := c.QueryParam("to"); to == "en" || to == "ru" {
		c.SetCookie(&http.Cookie{Name: languageCookie, Value: to, Path: "/", MaxAge: 365 * 24 * 3600, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	}
	back := "/"
	if from, err := url.Parse(c.Request().Referer()); err == nil && request.IsLocal(from.RequestURI()) {
		back = from.RequestURI()
	}
	return c.Redirect(http.StatusSeeOther, back)
}

// A phrase is a line of the table. In a message's line, %s stands for any text, and %t for text that is translated too.
type phrase struct {
	pattern *regexp.Regexp
	nested  []bool
	russian string
}

var russian = sync.OnceValues(func() (exact map[string]string, phrases []phrase) {
	exact = map[string]string{}
	blanks := regexp.MustCompile(`%[st]`)
	var table []byte
	names, _ := fs.Glob(russianFiles, "ru/*.tsv") // neither can fail on what is embedded
	for _, name := range names {
		text, _ := russianFiles.ReadFile(name)
		table = append(table, text...)
	}
	for line := range strings.Lines(string(table)) {
		english, translation, isPair := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		if !isPair {
			continue
		}
		exact[english] = translation
		p := phrase{pattern: regexp.MustCompile("(?s)^" + blanks.ReplaceAllString(regexp.QuoteMeta(english), "(.*?)") + "$"), russian: translation}
		for _, blank := range blanks.FindAllString(english, -1) {
			p.nested = append(p.nested, blank == "%t")
		}
		if first, _ := utf8.DecodeRuneInString(english); p.nested != nil && !unicode.IsUpper(first) {
			phrases = append(phrases, p)
		}
	}
	return exact, phrases
})

// T translates a page's own text, and fills in its blanks.
func (l language) T(text string, args ...any) string {
	if exact, _ := russian(); l.Language == "ru" && exact[text] != "" {
		text = exact[text]
	}
	if args == nil {
		return text
	}
	return fmt.Sprintf(text, args...)
}

// Say makes a sentence of a message whose blanks are filled in already. One that the table lacks stays in English.
func (l language) Say(text string) string {
	if l.Language == "ru" {
		text = inRussian(text)
	}
	sentence := []rune(strings.ReplaceAll(strings.TrimSuffix(text, "."), "`", "") + ".")
	if sentence[0] = unicode.ToUpper(sentence[0]); strings.HasSuffix(text, "?") {
		sentence = sentence[:len(sentence)-1]
	}
	return string(sentence)
}

func inRussian(text string) string {
	exact, phrases := russian()
	if translation, known := exact[text]; known && !strings.Contains(text, "%") {
		return translation
	}
	for _, p := range phrases {
		match := p.pattern.FindStringSubmatch(text)
		if match == nil {
			continue
		}
		var args []any
		for i, part := range match[1:] {
			if p.nested[i] {
				part = inRussian(part)
			}
			args = append(args, part)
		}
		return fmt.Sprintf(p.russian, args...)
	}
	return text
}

// Number sets the thousands apart.
func (l language) Number(n int) string { return message.NewPrinter(tags.Make(l.Language)).Sprint(n) }

// Size spells a number of bytes.
func (l language) Size(bytes int64) string {
	if bytes < 1e6 {
		return l.T("%s KB", l.Number(int(bytes+999)/1000))
	}
	return l.T("%s MB", message.NewPrinter(tags.Make(l.Language)).Sprintf("%.1f", float64(bytes)/1e6))
}
