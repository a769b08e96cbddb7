package admin

import (
	"cmp"
	"slices"
	"strings"

	"dopusk/data/edit"
	"dopusk/server/archive"
)

// An editText is one op in the words of its form.
type editText struct {
	List, Item, Deed string
	Fields           []fieldText
}

type fieldText struct{ Heading, Was, Now string }

func (g glossary) editTexts(w *archive.Workstation, ops []edit.Op) (texts []editText, err error) {
	for _, op := range ops {
		i := slices.IndexFunc(ruleLists, func(t ruleList) bool { return t.List == op.List })
		if i < 0 { // the preview says so
			continue
		}
		items, _, err := ruleLists[i].items(w)
		if err != nil {
			return nil, err
		}
		texts = append(texts, g.editText(ruleLists[i], op, items[op.Key()]))
	}
	return texts, nil
}

func (g glossary) editText(t ruleList, op edit.Op, was edit.Item) editText {
	f := g.frame
	text := editText{List: f.T(t.Heading), Item: cmp.Or(titleOf(was), titleOf(op.Set), op.ID), Deed: f.T("preview.Changed")}
	if op.Delete {
		text.Deed = f.T("preview.Deleted")
	} else if was == nil {
		text.Deed = f.T("preview.Added")
	}
	for _, field := range t.Fields {
		now, isSet := op.Set[field.Key]
		line := fieldText{f.T(field.Heading), g.valueText(field, was[field.Key]), g.valueText(field, now)}
		if strings.HasPrefix(field.Key, "except.") {
			line.Heading = f.T("admin.Except") + ": " + line.Heading
		}
		if (isSet || op.Delete) && line.Was != line.Now {
			text.Fields = append(text.Fields, line)
		}
	}
	return text
}

func (g glossary) valueText(f field, value edit.Value) string {
	terms := g.terms(f.Kind, value.Texts)
	tellApart(terms)
	var names []string
	for _, t := range terms {
		switch {
		case f.Control == dateControl:
			names = append(names, g.frame.Day(t.ID))
		case f.Control != tickControl:
			names = append(names, t.Name)
		case !isFalse(t.ID):
			names = append(names, g.frame.T("preview.Yes"))
		}
	}
	return strings.Join(names, ", ")
}

// reasonsIn offers the reasons of the rules for their save, on one line, so that nobody types one twice.
func reasonsIn(ops []edit.Op) string {
	var reasons []string
	for _, op := range ops {
		reason := strings.Join(strings.Fields(strings.Join(op.Set["reason"].Texts, " ")), " ")
		if reason != "" && !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	return strings.Join(reasons, "; ")
}
