package cards

import (
	"maps"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
)

const maxFields = 200

// A Draft is what a user gives for a card. A nil member is left as it is, and an empty one is cleared:
// an empty type, section or class follows from the designation again.
type Draft struct {
	Designation, Title, Label *string
	Type, Section, Class      *string
	Status                    *access.Status // a cleared one is active
	ReplacedBy                *string
	Products                  *[]string
	Fields                    *map[string]string // only those named change; a nil map clears them all
}

func valueOf[T any](given *T) (value T) {
	if given != nil {
		value = *given
	}
	return value
}

// apply lays a draft over a card, but for the designation and the label.
func apply(r *core.Reader, draft Draft, card *catalog.Card) (err error) {
	if draft.Title != nil {
		if card.Title, err = input.CleanText(message.Word("title"), *draft.Title); err != nil {
			return err
		}
	}
	for _, correction := range [...]struct {
		kind      string
		given, id *string
	}{{"type", draft.Type, &card.Type}, {"section", draft.Section, &card.Section}, {"class", draft.Class, &card.Class}} {
		if correction.given == nil {
			continue
		}
		*correction.id = *correction.given
		if id, known := r.Model.Classifier.TypeID(*correction.id); known && correction.kind == "type" {
			*correction.id = id
		}
		if *correction.id != "" {
			if err := r.CheckID(correction.kind, *correction.id); err != nil {
				return err
			}
		}
	}
	if draft.Status != nil {
		card.Status = *draft.Status
		if err := r.CheckID("status", string(card.Status.OrActive())); err != nil {
			return err
		}
	}
	if draft.ReplacedBy != nil {
		if card.ReplacedBy, err = input.Replacement(*draft.ReplacedBy); err != nil {
			return refusal.New(refusal.ErrInvalid, "card.BadReplacement", err)
		}
	}
	if draft.Products != nil {
		if card.Products, err = productsOf(r, *draft.Products, card.Products); err != nil {
			return err
		}
	}
	if draft.Fields != nil {
		card.Fields, err = mergeFields(*draft.Fields, card.Fields)
	}
	return err
}

// productsOf keeps the stored ones that the user cannot know of.
func productsOf(r *core.Reader, given, stored []string) ([]string, error) {
	for _, id := range given {
		if err := r.CheckID("product", id); err != nil {
			return nil, err
		}
	}
	ids := append(slices.DeleteFunc(stored, func(id string) bool { return !r.Hides(id) }), given...)
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

func mergeFields(given, stored map[string]string) (map[string]string, error) {
	tooMany := refusal.New(refusal.ErrInvalid, "card.ManyFields", maxFields)
	if len(given) > 2*max(maxFields, len(stored)) { // each name is compared with all the others
		return nil, tooMany
	}
	fields := map[string]string{}
	if given != nil {
		maps.Copy(fields, stored)
	}
	for _, typed := range slices.Sorted(maps.Keys(given)) {
		name, err := input.CleanText(message.Word("fields"), strings.Join(strings.Fields(typed), " "))
		if err != nil {
			return nil, err
		}
		if _, has := stored[name]; !has && (name == "" || input.MemberOf(name) != "") { // it could not be told from that member in a table
			return nil, refusal.New(refusal.ErrInvalid, "card.BadFieldName", typed)
		}
		if name, err = storedName(name, stored, fields); err != nil {
			return nil, err
		}
		if fields[name], err = input.CleanText(message.New("card.Field", name), given[typed]); err != nil {
			return nil, err
		}
		if fields[name] == "" {
			delete(fields, name)
		}
	}
	if len(fields) > max(maxFields, len(stored)) {
		return nil, tooMany
	}
	return fields, nil
}

// storedName returns the field that a name means: the one of exactly that name, or else the only one like it.
func storedName(name string, stored, fields map[string]string) (string, error) {
	if _, exact := stored[name]; exact {
		return name, nil
	}
	var alike []string
	for known := range fields {
		if table.Fold(known) == table.Fold(name) {
			alike = append(alike, known)
		}
	}
	switch slices.Sort(alike); len(alike) {
	case 0:
		return name, nil
	case 1:
		return alike[0], nil
	}
	return "", refusal.New(refusal.ErrInvalid, "card.AmbiguousField", alike[0], alike[1])
}
