package transfer

import (
	"cmp"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
)

// A vocabulary finds ids by what people type in a table: an id or a name, in any case.
type vocabulary struct {
	model    *access.Model
	user     *core.Reader                 // from whom products may be hidden, or nil
	names    map[string]map[string]string // by kind and id
	byFolded map[access.ID][]string
	failures map[access.ID]error // a hint is slow to find, and a slip is often in thousands of rows
}

const maxFailures, maxHinted = 1000, 1000 // values, and bytes in one

func newVocabulary(model *access.Model, user *core.Reader) *vocabulary {
	v := &vocabulary{model, user, map[string]map[string]string{}, map[access.ID][]string{}, map[access.ID]error{}}
	c := model.Classifier
	for _, kind := range [...]string{"label", "product", "type", "section", "class"} {
		if v.names[kind] = model.Names(kind); user != nil {
			v.names[kind] = user.Names(kind)
		}
		for id, name := range v.names[kind] {
			english := cmp.Or(map[string]string{"type": c.Types[id].NameEN, "section": c.Sections[id].NameEN, "class": c.Classes[id].NameEN}[kind], name)
			for _, word := range [...]string{id, name, english, name + " (" + id + ")", english + " (" + id + ")"} {
				if key := (access.ID{Kind: kind, ID: table.Fold(word)}); !slices.Contains(v.byFolded[key], id) {
					v.byFolded[key] = append(v.byFolded[key], id)
				}
			}
		}
	}
	return v
}

// id returns nothing for an empty cell.
func (v *vocabulary) id(kind, typed string) (string, error) {
	key := access.ID{Kind: kind, ID: typed}
	if typed == "" {
		return "", nil
	}
	if _, known := v.names[kind][typed]; known {
		return typed, nil
	}
	ids := v.byFolded[access.ID{Kind: kind, ID: table.Fold(typed)}]
	if id, known := v.model.Classifier.TypeID(typed); known && kind == "type" {
		ids = []string{id}
	}
	switch {
	case len(ids) == 1:
		return ids[0], nil
	case len(ids) > 1:
		return "", message.New("import.Ambiguous", typed, message.Word(kind), message.Or(slices.Sorted(slices.Values(ids))))
	case len(typed) > maxHinted, len(v.failures) >= maxFailures && v.failures[key] == nil:
		return "", message.New("input.UnknownID", message.Word(kind), typed, "")
	case v.failures[key] == nil:
		v.failures[key] = message.New("input.UnknownID", message.Word(kind), typed, message.DidYouMean(typed, v.names[kind]))
	}
	return "", v.failures[key]
}

// products reads a cell of ids and names that bars keep apart. It keeps those of the stored ones that are hidden.
func (v *vocabulary) products(cell string, stored []string) ([]string, error) {
	ids := slices.DeleteFunc(slices.Clone(stored), func(id string) bool { return v.user == nil || !v.user.Hides(id) })
	for typed := range strings.SplitSeq(cell, "|") {
		id, err := v.id("product", strings.TrimSpace(typed))
		if err != nil {
			return nil, err
		}
		if id != "" {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

var statusWords = map[string]access.Status{
	"": access.Active, "active": access.Active, "действует": access.Active,
	"draft": access.Draft, "проект": access.Draft,
	"annulled": access.Annulled, "аннулирован": access.Annulled, "аннулирована": access.Annulled, "аннулировано": access.Annulled,
}

func statusOf(typed string) (access.Status, error) {
	status, known := statusWords[table.Fold(typed)]
	if !known {
		return "", message.New("import.BadStatus", typed)
	}
	return status, nil
}
