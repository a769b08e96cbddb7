package frame

import (
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// These files translate the messages that have no key yet.
//
//go:embed ru
var russianFiles embed.FS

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

// Say makes a sentence of a message whose blanks are filled in already. One that the table lacks stays in English.
func (f Frame) Say(text string) string {
	if f.Language() == "ru" {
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
