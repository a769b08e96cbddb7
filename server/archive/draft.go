package archive

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

const (
	maxText   = 10_000 // characters of a title or a field
	maxFields = 200
)

// A Draft is what a user gives for a card. A nil member is left as it is, and an empty one is cleared:
// an empty type, section or class follows from the designation again.
type Draft struct {
	Designation, Title, Label *string
	Type, Section, Class      *string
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
func (r *reader) apply(draft Draft, card *catalog.Card) (err error) {
	if draft.Title != nil {
		if card.Title, err = cleanText("title", *draft.Title); err != nil {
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
			if err := r.checkID(correction.kind, *correction.id); err != nil {
				return err
			}
		}
	}
	if draft.Products != nil {
		if card.Products, err = r.products(*draft.Products, card.Products); err != nil {
			return err
		}
	}
	if draft.Fields != nil {
		card.Fields, err = mergeFields(*draft.Fields, card.Fields)
	}
	return err
}

// checkID treats a hidden product as one that the rules do not have, in its hint too.
func (r *reader) checkID(kind, id string) error {
	if r.Model.Defines(access.ID{Kind: kind, ID: id}) && (kind != "product" || !r.hides(id)) {
		return nil
	}
	return refuse(ErrInvalid, "the rules have no %s %q%s", kind, id, access.DidYouMean(id, r.names(kind)))
}

// names leaves out the hidden products.
func (r *reader) names(kind string) map[string]string {
	names := r.Model.Names(kind)
	maps.DeleteFunc(names, func(id, _ string) bool { return kind == "product" && r.hides(id) })
	return names
}

// products keeps the stored ones that the user cannot know of.
func (r *reader) products(given, stored []string) ([]string, error) {
	for _, id := range given {
		if err := r.checkID("product", id); err != nil {
			return nil, err
		}
	}
	ids := append(slices.DeleteFunc(stored, func(id string) bool { return !r.hides(id) }), given...)
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

func mergeFields(given, stored map[string]string) (map[string]string, error) {
	tooMany := refuse(ErrInvalid, "`fields`: a card has at most %d", maxFields)
	if len(given) > 2*max(maxFields, len(stored)) { // each name is compared with all the others
		return nil, tooMany
	}
	fields := map[string]string{}
	if given != nil {
		maps.Copy(fields, stored)
	}
	for _, typed := range slices.Sorted(maps.Keys(given)) {
		name, err := cleanText("fields", strings.Join(strings.Fields(typed), " "))
		if err != nil {
			return nil, err
		}
		if name == "" || knownHeaders[fold(name)] != "" { // it could not be told from that member in a table
			return nil, refuse(ErrInvalid, "`fields`: %q cannot be the name of a field", typed)
		}
		for known := range fields {
			if fold(known) == fold(name) {
				name = known
			}
		}
		if fields[name], err = cleanText("fields/"+name, given[typed]); err != nil {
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

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// cleanText gives text the form that it would have after a round trip through a table.
func cleanText(member, text string) (string, error) {
	text = strings.TrimSpace(lineEnds.Replace(text))
	switch {
	case !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }):
		return "", refuse(ErrInvalid, "`%s` holds a control character", member)
	case utf8.RuneCountInString(text) > maxText:
		return "", refuse(ErrInvalid, "`%s` is longer than %d characters", member, maxText)
	}
	return text, nil
}
