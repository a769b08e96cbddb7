package access

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dopusk/internal/cells"
)

const maxWorded = 8

// Whom puts into words whom the rule is for.
func (r *Rule) Whom() string {
	text := r.Who.words()
	if r.IncludeHeads {
		text += ", and the heads of that group and those above it"
	}
	if r.Except != nil {
		text += "; except " + r.Except.words()
	}
	return text
}

func (w *Who) words() string {
	return cmp.Or(wordCells(wordCell("user", w.User), wordCell("group", w.Group), wordCell("position", w.Position)), "everyone")
}

// Cards puts into words which cards the rule is about.
func (r *Rule) Cards() string {
	var words []string
	for cell, ids := range (*cells.What)(&r.What).Cells() {
		words = append(words, wordCell(cell, ids))
	}
	return cmp.Or(wordCells(words...), "everything")
}

func wordCells(words ...string) string {
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), ", ")
}

func wordCell(name string, ids []string) string {
	switch {
	case ids == nil:
		return ""
	case len(ids) > maxWorded+1:
		ids = append(slices.Clone(ids[:maxWorded]), fmt.Sprintf("%d more", len(ids)-maxWorded))
	}
	return name + " " + strings.Join(ids, " or ")
}
