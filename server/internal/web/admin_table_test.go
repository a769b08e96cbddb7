package web

import (
	"maps"
	"slices"
	"testing"
)

func TestEveryTextOfTheListsIsInRussian(t *testing.T) {
	texts := slices.Collect(maps.Values(roleNames))
	for _, f := range []failure{errNoID, errIDTaken, errNoItem, errInUse, errNoEffect, errEveryone, errEverything, errBadDate} {
		texts = append(texts, f.message)
	}
	for _, list := range ruleLists {
		texts = append(texts, list.Heading)
		for _, f := range list.Fields {
			texts = append(texts, f.Heading, f.Section)
		}
	}
	exact, _ := russian()
	for _, text := range texts {
		if text != "" && exact[text] == "" {
			t.Errorf("%q has no translation", text)
		}
	}
}
