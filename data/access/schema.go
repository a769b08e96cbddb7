package access

import (
	"encoding/json"
	"reflect"
	"strconv"
)

// A schema is the part of JSON Schema draft 7 that the file format needs. Editors support no later draft in full.
type schema struct {
	Draft        string             `json:"$schema,omitempty"`
	Title        string             `json:"title,omitempty"`
	Description  string             `json:"description,omitempty"`
	Type         []string           `json:"type,omitempty"`
	Enum         []any              `json:"enum,omitempty"`
	Pattern      string             `json:"pattern,omitempty"`
	Format       string             `json:"format,omitempty"`
	Items        *schema            `json:"items,omitempty"`
	MinItems     int                `json:"minItems,omitempty"`
	Keys         map[string]*schema `json:"properties,omitempty"`
	MinKeys      int                `json:"minProperties,omitempty"`
	OtherKeys    *bool              `json:"additionalProperties,omitempty"`
	Required     []string           `json:"required,omitempty"`
	Dependencies map[string]*schema `json:"dependencies,omitempty"`
	AnyOf        []*schema          `json:"anyOf,omitempty"`
	OneOf        []*schema          `json:"oneOf,omitempty"`
}

// Schema returns the JSON Schema of one YAML document of a rules folder. It is made from the tags that
// the decoder reads, and follows [parser.decode] case by case.
func Schema() ([]byte, error) {
	s := valueSchema(reflect.TypeFor[yamlDocument](), &field{}, false)
	s.Draft, s.Title = "http://json-schema.org/draft-07/schema#", "dopusk rules"
	text, err := json.MarshalIndent(s, "", "  ")
	return append(text, '\n'), err
}

func valueSchema(t reflect.Type, f *field, strict bool) *schema {
	forms := formsOf(t, f, strict)
	if !strict && !f.required && !f.filled {
		forms = append(forms, &schema{Enum: []any{nil, "", []any{}, struct{}{}}})
	}
	if len(forms) == 1 {
		return forms[0]
	}
	return &schema{AnyOf: forms}
}

// formsOf lists the ways to write a value that is not empty.
func formsOf(t reflect.Type, f *field, strict bool) []*schema {
	switch {
	case t == reflect.TypeFor[attributes]():
		return []*schema{{Type: []string{"object"}}}
	case t.Kind() == reflect.Pointer:
		return formsOf(t.Elem(), f, strict)
	case t.Kind() == reflect.Struct && f.word != "":
		return []*schema{mappingSchema(t, strict), {Enum: []any{f.word}}}
	case t.Kind() == reflect.Struct && f.short != "":
		return []*schema{mappingSchema(t, strict), textSchema(fieldByKey(t, f.short))}
	case t.Kind() == reflect.Struct:
		return []*schema{mappingSchema(t, strict)}
	case t.Kind() == reflect.Slice:
		list := &schema{Type: []string{"array"}, MinItems: 1, Items: valueSchema(t.Elem(), f.item, false)}
		if t.Elem().Kind() == reflect.String {
			return []*schema{list, list.Items}
		} else if f.short != "" {
			return []*schema{list, textSchema(fieldByKey(t.Elem(), f.short))}
		}
		return []*schema{list}
	case t.Kind() == reflect.Bool:
		return []*schema{{Type: []string{"boolean", "string"}, Pattern: "^([Tt][Rr][Uu][Ee]|[Ff][Aa][Ll][Ss][Ee]|[Yy][Ee][Ss]|[Nn][Oo]|[Oo][Nn]|[Oo][Ff][Ff])$"}}
	}
	return []*schema{textSchema(f)}
}

func mappingSchema(t reflect.Type, strict bool) *schema {
	s := &schema{Type: []string{"object"}, Keys: map[string]*schema{}, MinKeys: 1, OtherKeys: new(false)}
	for _, f := range format[t] {
		s.Keys[f.key] = valueSchema(t.Field(f.index).Type, f, strict || isStrict(t))
		s.Keys[f.key].Description = descriptions[t][f.key]
		if f.required {
			s.Required = append(s.Required, f.key)
		}
	}
	switch t { // no tag says how keys bear on each other: see [parser.check]
	case reflect.TypeFor[Rule]():
		s.OneOf = []*schema{havingText("allow"), havingText("deny")}
		heads := &schema{Required: []string{"allow"}, Keys: map[string]*schema{"who": {Type: []string{"object"}, Required: []string{"group"}}}}
		s.Dependencies = map[string]*schema{"include_heads": heads}
	case reflect.TypeFor[Invariant]():
		s.OneOf = []*schema{havingText("never"), havingText("always")}
	case reflect.TypeFor[Test]():
		s.OneOf = []*schema{havingText("can"), havingText("cannot")}
	}
	return s
}

func havingText(key string) *schema {
	return &schema{Required: []string{key}, Keys: map[string]*schema{key: {Type: []string{"string"}}}}
}

// textSchema admits numbers and booleans, which is what an editor takes the ids 007 and true for.
func textSchema(f *field) *schema {
	switch {
	case f.date:
		return &schema{Type: []string{"string"}, Pattern: `^\d{4}-\d{2}-\d{2}$`, Format: "date"}
	case f.email:
		return &schema{Type: []string{"string"}, Pattern: `^[^\s@]+@[^\s@]+$`}
	case f.enum == nil:
		return &schema{Type: []string{"string", "number", "boolean"}, Pattern: `\S`}
	}
	s := &schema{}
	for _, word := range f.enum {
		s.Enum = append(s.Enum, word)
		if number, err := strconv.Atoi(word); err == nil {
			s.Enum = append(s.Enum, number)
		}
	}
	return s
}
