package access

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"dopusk/internal/message"
)

// A field is one key of the file format, as its struct tags describe it.
type field struct {
	index                         int
	key, def, ref, word, short    string
	enum                          []string
	required, date, email, filled bool
	item                          *field           // of a list
	title                         *message.Message // of what has no key of its own
}

// name is what a problem calls the field.
func (f *field) name() *message.Message { return cmp.Or(f.title, message.Concat(f.key)) }

// format holds the fields of every struct that a rules file can reach.
var format = describe(reflect.TypeFor[yamlDocument](), map[reflect.Type][]*field{})

func describe(t reflect.Type, format map[reflect.Type][]*field) map[reflect.Type][]*field {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || format[t] != nil {
		return format
	}
	for member := range t.Fields() {
		tag := member.Tag.Get
		key, _, _ := strings.Cut(tag("json"), ",")
		if key == "-" {
			continue
		}
		is := strings.Split(tag("is"), ",")
		f := &field{
			index: member.Index[0], key: key, def: tag("def"), ref: tag("ref"), word: tag("word"), short: tag("short"),
			required: slices.Contains(is, "required"), date: slices.Contains(is, "date"), filled: slices.Contains(is, "filled"),
			email: slices.Contains(is, "email"),
		}
		if tag("enum") != "" {
			f.enum = strings.Split(tag("enum"), ",")
		}
		if member.Type.Kind() == reflect.Slice {
			f.item = &field{key: key, title: message.New("rules.ItemOf", key), def: f.def, ref: f.ref, short: f.short, enum: f.enum, filled: true}
		}
		format[t] = append(format[t], f)
		describe(member.Type, format)
	}
	return format
}

func fieldByKey(t reflect.Type, key string) *field {
	for _, f := range format[t] {
		if f.key == key {
			return f
		}
	}
	return nil
}

func keysOf(t reflect.Type) []string {
	var keys []string
	for _, f := range format[t] {
		keys = append(keys, f.key)
	}
	return keys
}
