package frame

import (
	"net/http"
	"testing"

	"dopusk/internal/message"
)

func TestSay(t *testing.T) {
	for text, want := range map[string]string{
		`the rules have no product "a b"; did you mean "ab"?`: `В правилах нет такого значения (изделие): "a b"; может быть, "ab"?`,
		"`designation`: the designation is missing":           "Не указано обозначение.",
		"100%s is registered already":                         "Карточка 100%s уже зарегистрирована.",
		"something `new` of 2":                                "Something new of 2.",
	} {
		if got := (Frame{language: message.Languages[1]}).Say(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLanguageFollowsTheSwitchAndThenTheBrowser(t *testing.T) {
	for _, c := range [][3]string{{"", "", "en"}, {"", "ru-RU,en;q=0.5", "ru"}, {"", "de,ru;q=0.1", "ru"}, {"en", "ru", "en"}, {"<", "ru", "ru"}} {
		r := &http.Request{Header: http.Header{"Cookie": {languageCookie + "=" + c[0]}, "Accept-Language": {c[1]}}}
		if got := languageOf(r).Tag.String(); got != c[2] {
			t.Errorf("%q: got %s", c, got)
		}
	}
}
