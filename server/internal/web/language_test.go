package web

import (
	"io/fs"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dopusk/server/internal/signin"
)

func TestEveryTextOfThePagesIsInRussian(t *testing.T) {
	texts := slices.Concat(signin.Failures, []string{errBadForm.message, errNoFile.message, errNotYours.message, errTooMany.message})
	for _, table := range []map[string]string{kindHeadings, systems, ways} {
		texts = slices.AppendSeq(texts, maps.Values(table))
	}
	texts = slices.AppendSeq(texts, maps.Values(headings))
	texts = slices.AppendSeq(slices.AppendSeq(texts, maps.Values(stateNames)), maps.Values(actionNames))
	texts = slices.AppendSeq(slices.AppendSeq(texts, maps.Values(grantVerbs)), maps.Values(denyVerbs))
	for _, tab := range adminTabs {
		texts = append(texts, tab[1])
	}
	names, _ := fs.Glob(pageFiles, "pages/*.html")
	for _, name := range names {
		page, _ := pageFiles.ReadFile(name)
		for _, match := range regexp.MustCompile(`\.T "([^"]+)"`).FindAllSubmatch(page, -1) {
			texts = append(texts, string(match[1]))
		}
	}
	exact, _ := russian()
	for _, text := range texts {
		if exact[text] == "" {
			t.Errorf("%q has no translation", text)
		}
	}
	if len(texts) < 100 {
		t.Errorf("found only %d texts", len(texts))
	}
	for english, translation := range exact {
		if strings.Count(english, "%") != strings.Count(translation, "%") {
			t.Errorf("%q and %q have different blanks", english, translation)
		}
	}
}

func TestSay(t *testing.T) {
	for text, want := range map[string]string{
		`the rules have no product "a b"; did you mean "ab"?`: `В правилах нет такого значения (изделие): "a b"; может быть, "ab"?`,
		"`designation`: the designation is missing":           "Не указано обозначение.",
		"100%s is registered already":                         "Карточка 100%s уже зарегистрирована.",
		"something `new` of 2":                                "Something new of 2.",
	} {
		if got := (language{"ru"}).Say(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLanguageFollowsTheSwitchAndThenTheBrowser(t *testing.T) {
	for _, c := range [][3]string{{"", "", "en"}, {"", "ru-RU,en;q=0.5", "ru"}, {"", "de,ru;q=0.1", "ru"}, {"en", "ru", "en"}, {"<", "ru", "ru"}} {
		r := &http.Request{Header: http.Header{"Cookie": {languageCookie + "=" + c[0]}, "Accept-Language": {c[1]}}}
		if got := languageOf(r).Language; got != c[2] {
			t.Errorf("%q: got %s", c, got)
		}
	}
}
