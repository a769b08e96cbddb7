package text

import (
	"slices"
	"strings"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/russian"
)

// maxRussian is more bytes than any real word has.
const maxRussian = 80

func isRussian(word string) bool {
	return len(word) <= maxRussian && !strings.ContainsFunc(word, func(r rune) bool { return r < 'а' || r > 'я' })
}

// rootOf gives what the forms of a Russian word share, and nothing for any other word. It stems until nothing
// changes, because Snowball takes some nouns for verbs: it makes "детал" of "деталь", but "дета" of "детали".
func rootOf(word string) string {
	if !isRussian(word) {
		return ""
	}
	if strings.HasSuffix(word, "сь") || strings.HasSuffix(word, "ть") { // or "надпись" and "печать" would be verbs too
		word = strings.TrimSuffix(word, "ь")
	}
	for {
		env := snowballstem.NewEnv(word)
		russian.Stem(env)
		shorter := withoutFleetingVowel(env.Current())
		if shorter == word {
			return word
		}
		word = shorter
	}
}

// withoutFleetingVowel makes "узел" like "узла", and "колодок" like "колодка".
func withoutFleetingVowel(stem string) string {
	const vowels, letter = "аеиоуыэюя", len("а")
	if len(stem) < 4*letter {
		return stem
	}
	head, end := stem[:len(stem)-2*letter], stem[len(stem)-2*letter:]
	switch end {
	case "ок", "ек", "ец", "ол", "ел", "ен":
		if strings.ContainsAny(head, vowels) {
			return head + end[letter:]
		}
	}
	return stem
}

// forms has each Russian word of a segment behind its root and a space.
type forms sorted

// formsOf takes a set of Russian words.
func formsOf(words map[string]bool) forms {
	all := make([]string, 0, len(words))
	for word := range words {
		all = append(all, rootOf(word)+" "+word)
	}
	return forms(sortedOf(all))
}

// of returns the forms of a typed word, less those that it starts.
func (f forms) of(w word) (others []string) {
	for i, to := sorted(f).starting(w.root + " "); i < to; i++ {
		others = append(others, sorted(f).at(i)[len(w.root)+1:])
	}
	return slices.DeleteFunc(others, func(form string) bool { return strings.HasPrefix(form, w.start) })
}
