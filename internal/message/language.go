package message

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"
)

// A Language turns messages into text. Its catalog is read on first use.
type Language struct {
	Tag  language.Tag
	Name string // in the language itself

	onPages bool
	catalog func() *catalog
}

// Plain is the English of the API, the commands and the logs. Programs may depend on its every byte.
var Plain = newLanguage(language.English, "English", false)

// Languages are those of the portal. The first is the default.
var Languages = []*Language{
	newLanguage(language.English, "English", true),
	newLanguage(language.Russian, "Русский", true),
}

func newLanguage(tag language.Tag, name string, onPages bool) *Language {
	return &Language{tag, name, onPages, sync.OnceValue(func() *catalog { return mustLoad(tag, onPages) })}
}

type contextKey struct{}

// WithLanguage asks an operation for a language in the texts of its result. Errors and stored texts are not affected.
func WithLanguage(ctx context.Context, l *Language) context.Context {
	return context.WithValue(ctx, contextKey{}, l)
}

// LanguageOf returns [Plain] unless another language was asked for.
func LanguageOf(ctx context.Context) *Language {
	if l, ok := ctx.Value(contextKey{}).(*Language); ok {
		return l
	}
	return Plain
}

// Text formats a message.
func (l *Language) Text(m *Message) string {
	if m == nil {
		return ""
	}
	if m.name != "" && l.onPages {
		return m.name
	}
	if m.key == "" {
		var text strings.Builder
		for _, part := range m.args {
			fmt.Fprint(&text, l.argument(part))
		}
		return text.String()
	}
	c := l.catalog()
	if format, known := c.formats[m.key]; known && !strings.Contains(format, "%") {
		return format // most refusals and most texts of pages
	}
	args := make([]any, len(m.args))
	for i, arg := range m.args {
		args[i] = l.argument(arg)
	}
	return c.printer.Sprintf(string(m.key), args...)
}

func (l *Language) argument(arg any) any {
	switch arg := arg.(type) {
	case error:
		return l.Text(Of(arg))
	case day:
		return time.Time(arg).Format(l.Text(New("page.DateLayout")))
	case int:
		return count(arg)
	}
	return arg
}

// A count chooses a plural form, but is not split into thousands: it may be the number of a line.
type count int

func (n count) Format(out fmt.State, _ rune) { fmt.Fprint(out, strconv.Itoa(int(n))) }

func (n count) PluralForm(tag language.Tag, _ int) (plural.Form, int) {
	return plural.Cardinal.MatchPlural(tag, int(max(n, -n)), 0, 0, 0, 0), int(n)
}

// Sentence formats a message that stands alone. On a page it gets a capital letter and a full stop.
func (l *Language) Sentence(m *Message) string {
	if m != nil && m.isList {
		var lines []string
		for _, arg := range m.args {
			if line, isMessage := arg.(*Message); isMessage {
				lines = append(lines, l.Sentence(line))
			}
		}
		return strings.Join(lines, "\n")
	}
	text := l.Text(m)
	if !l.onPages || text == "" {
		return text
	}
	if l.startsWithOwnWord(m) {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}

// startsWithOwnWord is false if a login, a file's name or the like comes first, whose case matters.
func (l *Language) startsWithOwnWord(m *Message) bool {
	first := 0
	if m.key != "" {
		format := l.catalog().formats[m.key]
		if !strings.HasPrefix(format, "%") {
			return true
		}
		first = verbsOf(format)[0].argument - 1
	}
	if first >= len(m.args) {
		return false
	}
	inner, isMessage := m.args[first].(error)
	return isMessage && Of(inner) != nil && l.startsWithOwnWord(Of(inner))
}
