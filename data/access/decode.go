package access

import (
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v4"

	"dopusk/internal/mailbox"
	"dopusk/internal/message"
)

// decode fills out from node. The library's own decoding would turn the id 007 into a number,
// lose the places, and read an empty `except:` as no exception.
//
// Where strict is set nothing may be empty. It is set all through a rule,
// so that a slip of the hand cannot widen one.
func (p *parser) decode(node *yaml.Node, out reflect.Value, f *field, strict bool) {
	at := p.at(node)
	node = unalias(node)
	empty := isEmpty(node)
	if empty && !strict && !f.required && !f.filled {
		return
	}
	p.places[out.Addr().Interface()] = at
	switch {
	case node.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(node.ShortTag(), "!!"):
		p.report(at, "rules.Tag", node.Tag)
	case empty:
		p.report(at, "rules.Empty", f.name(), f.remedy())
	case out.Type() == reflect.TypeFor[attributes]():
		p.decodeAttributes(node, out, f)
	case out.Kind() == reflect.Pointer:
		out.Set(reflect.New(out.Type().Elem()))
		p.places[out.Interface()] = at
		p.decodeMapping(node, out.Elem(), f, strict)
	case out.Kind() == reflect.Struct:
		p.decodeMapping(node, out, f, strict)
	case out.Kind() == reflect.Slice:
		p.decodeList(node, out, f)
	case node.Kind != yaml.ScalarNode:
		p.report(at, "rules.WantValue", f.name(), shape(node))
	case out.Kind() == reflect.Bool:
		p.decodeBool(node, out, f)
	default:
		p.decodeText(node, out, f)
	}
}

// isStrict is true of what an empty value would widen.
func isStrict(t reflect.Type) bool {
	return t == reflect.TypeFor[Rule]() || t == reflect.TypeFor[Invariant]() || t == reflect.TypeFor[Asking]()
}

func (f *field) remedy() *message.Message {
	switch {
	case f.word != "":
		return message.New("rules.GiveCell", f.key, f.word)
	case f.required || f.def != "" || f.short != "":
		return message.New("rules.GiveValue")
	}
	return message.New("rules.GiveValueOrOmit")
}

func shape(node *yaml.Node) *message.Message {
	switch node.Kind {
	case yaml.MappingNode:
		return message.New("rules.Mapping")
	case yaml.SequenceNode:
		return message.New("rules.List")
	}
	return message.New("rules.Text", node.Value)
}

func (p *parser) decodeMapping(node *yaml.Node, out reflect.Value, f *field, strict bool) {
	t := out.Type()
	switch scalar := node.Kind == yaml.ScalarNode; {
	case scalar && f.word != "" && node.Value == f.word:
		return
	case scalar && f.short != "":
		short := fieldByKey(t, f.short)
		p.decode(node, out.Field(short.index), short, strict)
		return
	case node.Kind != yaml.MappingNode && f.word != "":
		p.report(p.at(node), "rules.WantWordOrMapping", f.name(), f.word, orList(keysOf(t)), shape(node))
		return
	case node.Kind != yaml.MappingNode:
		p.report(p.at(node), "rules.WantMappingOf", f.name(), orList(keysOf(t)), shape(node))
		return
	}

	strict = strict || isStrict(t)
	entries := p.pairs(node)
	if len(entries) == 0 { // all that it holds is a merge of nothing
		p.report(p.at(node), "rules.Empty", f.name(), f.remedy())
	}
	for _, entry := range entries {
		if member := fieldByKey(t, entry.key.Value); member != nil {
			p.decode(entry.value, out.Field(member.index), member, strict)
		} else {
			p.report(p.at(entry.key), "rules.UnknownKey", entry.key.Value, hint(entry.key.Value, keysOf(t)))
		}
	}
	for _, member := range format[t] {
		if member.required && !p.given(out.Field(member.index).Addr().Interface()) {
			p.report(p.at(node), "rules.MissingKey", member.key)
		}
	}
}

func (p *parser) decodeList(node *yaml.Node, out reflect.Value, f *field) {
	items := node.Content
	switch {
	case node.Kind == yaml.ScalarNode && (out.Type().Elem().Kind() == reflect.String || f.short != ""):
		items = []*yaml.Node{node}
	case node.Kind != yaml.SequenceNode:
		p.report(p.at(node), "rules.WantList", f.name(), shape(node))
		return
	}
	out.Set(reflect.MakeSlice(out.Type(), len(items), len(items)))
	for i := range items {
		if p.entryPlaces != nil && out.Type().Elem().Kind() == reflect.Pointer {
			p.decodeEntry(items[i], out.Index(i), f.item)
		} else {
			p.decode(items[i], out.Index(i), f.item, false)
		}
	}
}

func (p *parser) decodeBool(node *yaml.Node, out reflect.Value, f *field) {
	switch strings.ToLower(node.Value) {
	case "true", "yes", "on":
		out.SetBool(true)
	case "false", "no", "off":
	default:
		p.report(p.at(node), "rules.WantBool", f.name(), node.Value)
	}
}

func (p *parser) decodeText(node *yaml.Node, out reflect.Value, f *field) {
	text := node.Value
	if f.enum != nil && !slices.Contains(f.enum, text) {
		p.report(p.at(node), "rules.BadChoice", f.name(), text, hint(text, f.enum))
		return
	}
	if f.date {
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			p.report(p.at(node), "rules.WantDate", f.name(), text)
			return
		}
	}
	if f.email && !mailbox.IsAddress(text) {
		p.report(p.at(node), "rules.WantEmail", f.name(), text)
		return
	}
	if f.def == "user" || f.ref == "user" {
		text = Login(text)
	}
	out.SetString(text)
	if id, ok := out.Addr().Interface().(*string); ok && f.def != "" {
		p.defs = append(p.defs, mention{f.def, id})
	} else if ok && f.ref != "" {
		p.refs = append(p.refs, mention{f.ref, id})
	}
}

func (p *parser) decodeAttributes(node *yaml.Node, out reflect.Value, f *field) {
	if free, ok := p.free(node).(attributes); ok {
		out.Set(reflect.ValueOf(free))
	} else {
		p.report(p.at(node), "rules.WantMapping", f.name(), shape(node))
	}
}

// free reads any value. Only what JSON spells the same way is a number, so 007 stays text.
func (p *parser) free(node *yaml.Node) any {
	switch node = unalias(node); node.ShortTag() {
	case "!!map":
		mapping := attributes{}
		for _, entry := range p.pairs(node) {
			mapping[entry.key.Value] = p.free(entry.value)
		}
		return mapping
	case "!!seq":
		list := []any{}
		for _, item := range node.Content {
			list = append(list, p.free(item))
		}
		return list
	case "!!null":
		return nil
	case "!!bool":
		return strings.EqualFold(node.Value, "true")
	case "!!int", "!!float":
		if json.Valid([]byte(node.Value)) {
			return json.Number(node.Value)
		}
	}
	return node.Value
}

// hint ends a message about a word that is none of the known ones.
func hint(typed string, known []string) *message.Message {
	words := map[string]string{}
	for _, word := range known {
		words[word] = ""
	}
	return cmp.Or(message.DidYouMean(typed, words), message.New("rules.Use", orList(known)))
}

func orList(words []string) *message.Message {
	last := len(words) - 1
	return message.Or([]string{strings.Join(words[:last], ", "), words[last]})
}
