package diff

import (
	"fmt"
	"reflect"
	"slices"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/internal/naming"
)

// A wording puts the values of the rules into words, by the key that each stands under.
type wording struct{ model *access.Model }

// describeChange names only the members that differ. A list that is left out may mean "any", so it is not taken as empty.
func (w wording) describeChange(key string, before, after any) *message.Message {
	switch x := before.(type) {
	case []any:
		if y, ok := after.([]any); ok && len(x)+len(y) > 2 {
			return w.describeLists(key, x, y)
		}
	case map[string]any:
		if y, ok := after.(map[string]any); ok && len(x) > 0 && len(y) > 0 {
			var changes []*message.Message
			for _, key := range keysOfBoth(x, y) {
				if !reflect.DeepEqual(x[key], y[key]) {
					changes = append(changes, message.Concat(message.Word(key), " ", w.describeChange(key, x[key], y[key])))
				}
			}
			return message.Join(changes, ", ")
		}
	}
	return message.Concat(w.describe(key, before), " → ", w.describe(key, after))
}

func (w wording) describeLists(key string, before, after []any) *message.Message {
	var parts []*message.Message
	if more := extra(after, before); len(more) > 0 {
		parts = append(parts, message.New("diff.Adds", w.describe(key, more)))
	}
	if fewer := extra(before, after); len(fewer) > 0 {
		parts = append(parts, message.New("diff.Drops", w.describe(key, fewer)))
	}
	if parts == nil {
		return message.New("diff.Reordered")
	}
	return message.Join(parts, " ")
}

func extra(of, over []any) []any {
	have := map[string]bool{}
	for _, value := range over {
		have[fmt.Sprint(value)] = true
	}
	return slices.DeleteFunc(slices.Clone(of), func(value any) bool { return have[fmt.Sprint(value)] })
}

func (w wording) describe(key string, value any) *message.Message {
	var parts []*message.Message
	switch value := value.(type) {
	case nil:
		return message.New("diff.NotGiven")
	case []any:
		for _, item := range value {
			parts = append(parts, w.describe(key, item))
		}
		return message.Capped(parts, maxNamed)
	case map[string]any:
		for _, key := range keysOfBoth(value, nil) {
			parts = append(parts, message.Concat(message.Word(key), ": ", w.describe(key, value[key])))
		}
		if parts == nil {
			return message.New("diff.All")
		}
		return message.Concat("{", message.Join(parts, "; "), "}")
	}
	switch text := fmt.Sprint(value); key {
	case "label", "clearance":
		return naming.Label(w.model, text)
	case "role", "allow", "deny", "status", "disabled", "include_heads":
		return message.Word(text)
	default:
		return message.Concat(text)
	}
}

func labelsOf(m *access.Model) *message.Message {
	return message.Join(each(m.Labels, func(id string) *message.Message { return naming.Label(m, id) }), ", ")
}
