package access

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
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
	w := &r.What
	return cmp.Or(wordCells(
		wordCell("document", w.Document), wordCell("product", w.Product), wordCell("type", w.Type),
		wordCell("section", w.Section), wordCell("class", w.Class), wordCell("label", w.Label),
	), "everything")
}

func wordCells(cells ...string) string {
	return strings.Join(slices.DeleteFunc(cells, func(cell string) bool { return cell == "" }), ", ")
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
