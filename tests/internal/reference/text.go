package reference

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Forms lists the forms of each Russian word that the reference knows. It has no stemmer.
var Forms = [][]string{
	{"блок", "блока", "блоки", "блоком"},
	{"питание", "питания", "питанием"},
	{"плата", "платы", "плат", "плате"},
	{"платформа", "платформы"},
	{"приемник", "приемника", "приемников"},
	{"кабель", "кабеля", "кабели", "кабелей"},
	{"левый", "левая", "левого"},
	{"деталь", "детали", "деталей"},
	{"узел", "узла", "узлы"},
	{"елкина", "елкиной"},
}

var group = regexp.MustCompile(`[\pL\pN]+`)

// Words splits a text as a search does.
func Words(text string) []string {
	return group.FindAllString(strings.ReplaceAll(strings.ToLower(text), "ё", "е"), -1)
}

// Has reports whether a search for the text finds the card. It knows nothing of letters that look like others.
func (c Card) Has(text string) bool {
	if strings.Contains(c.Designation, strings.ToUpper(text)) {
		return true
	}
	typed, groups := Words(text), Words(c.Designation)
	if len(typed) == 0 {
		return false
	}
	for i := range groups {
		if strings.HasPrefix(strings.Join(groups[i:], ""), strings.Join(typed, "")) {
			return true
		}
	}
	words := Words(c.Text())
	for _, start := range typed {
		if !slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, start) || areForms(word, start) }) {
			return false
		}
	}
	return true
}

// Text is all that a search reads words in.
func (c Card) Text() string {
	return strings.Join(append(slices.Sorted(maps.Values(c.Fields)), c.Title, c.ReplacedBy), " ")
}

func areForms(a, b string) bool {
	return slices.ContainsFunc(Forms, func(forms []string) bool { return slices.Contains(forms, a) && slices.Contains(forms, b) })
}
