package frame

import (
	"net/http"
	"testing"
)

func TestLanguageFollowsTheSwitchAndThenTheBrowser(t *testing.T) {
	for _, c := range [][3]string{{"", "", "en"}, {"", "ru-RU,en;q=0.5", "ru"}, {"", "de,ru;q=0.1", "ru"}, {"en", "ru", "en"}, {"<", "ru", "ru"}} {
		r := &http.Request{Header: http.Header{"Cookie": {languageCookie + "=" + c[0]}, "Accept-Language": {c[1]}}}
		if got := languageOf(r).Tag.String(); got != c[2] {
			t.Errorf("%q: got %s", c, got)
		}
	}
}
