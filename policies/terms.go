package policies

import (
	"encoding/json"
	"reflect"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

// A termMaker turns Go values into the terms that OPA would read from their JSON. Equal values mostly get one term.
type termMaker struct {
	texts   map[string]*ast.Term
	made    map[int]*ast.Term // arrays and objects, by a hash
	structs map[reflect.Type][]structKey
	stack   [][2]*ast.Term // keys and values of the arrays and objects under way; an array's keys are nil

	// pointed and pointedBefore hold the terms of pointers, whose values never change: those met here, and by an earlier maker.
	pointed, pointedBefore pointedTerms
}

type pointedTerms map[any]*ast.Term

type structKey struct {
	index               int
	key                 *ast.Term
	omitEmpty, omitZero bool
}

func newTermMaker(before pointedTerms) *termMaker {
	return &termMaker{
		texts: map[string]*ast.Term{}, made: map[int]*ast.Term{}, structs: map[reflect.Type][]structKey{},
		pointed: make(pointedTerms, len(before)), pointedBefore: before,
	}
}

// term returns like, which may be nil, if that is the value. Otherwise it shares the parts of like that are the same.
func (m *termMaker) term(v reflect.Value, like *ast.Term) *ast.Term {
	switch kind := v.Kind(); {
	case kind == reflect.String && v.Type() == reflect.TypeFor[json.Number]():
		if number, ok := valueAs[ast.Number](like); ok && string(number) == v.String() {
			return like
		}
		return ast.NumberTerm(json.Number(v.String()))
	case kind == reflect.String:
		if text, ok := valueAs[ast.String](like); ok && string(text) == v.String() {
			return like
		}
		return m.text(v.String())
	case kind == reflect.Bool:
		return ast.InternedTerm(v.Bool())
	case kind == reflect.Struct:
		return m.ofStruct(v, like)
	case v.IsNil():
		return ast.InternedNullTerm
	case kind == reflect.Slice:
		return m.ofSlice(v, like)
	case kind == reflect.Map:
		return m.ofMap(v, like)
	case kind == reflect.Pointer:
		return m.ofPointer(v, like)
	}
	return m.term(v.Elem(), like)
}

func (m *termMaker) text(s string) *ast.Term {
	term := m.texts[s]
	if term == nil {
		term = ast.StringTerm(s)
		m.texts[s] = term
	}
	return term
}

func (m *termMaker) ofPointer(v reflect.Value, like *ast.Term) *ast.Term {
	term := m.pointedBefore[v.Interface()]
	if term == nil {
		term = m.term(v.Elem(), like)
	}
	m.pointed[v.Interface()] = term
	return term
}

func (m *termMaker) ofSlice(v reflect.Value, like *ast.Term) *ast.Term {
	start := len(m.stack)
	for i := range v.Len() {
		m.push(nil, m.term(v.Index(i), partOf(like, i, nil)))
	}
	return m.pop(start, like, true)
}

func (m *termMaker) ofMap(v reflect.Value, like *ast.Term) *ast.Term {
	start := len(m.stack)
	name, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
	for entry := v.MapRange(); entry.Next(); {
		name.SetIterKey(entry)
		value.SetIterValue(entry)
		key := m.text(name.String())
		m.push(key, m.term(value, partOf(like, 0, key)))
	}
	return m.pop(start, like, false)
}

func (m *termMaker) ofStruct(v reflect.Value, like *ast.Term) *ast.Term {
	start := len(m.stack)
	keys := m.structs[v.Type()]
	if keys == nil {
		keys = keysOf(v.Type())
		m.structs[v.Type()] = keys
	}
	for _, k := range keys {
		field := v.Field(k.index)
		isList := field.Kind() == reflect.Slice || field.Kind() == reflect.Map
		if (k.omitEmpty || k.omitZero) && field.IsZero() || k.omitEmpty && isList && field.Len() == 0 {
			continue
		}
		m.push(k.key, m.term(field, partOf(like, 0, k.key)))
	}
	return m.pop(start, like, false)
}

func keysOf(t reflect.Type) (keys []structKey) {
	for i := range t.NumField() {
		if name, option, _ := strings.Cut(t.Field(i).Tag.Get("json"), ","); name != "-" {
			keys = append(keys, structKey{i, ast.InternedTerm(name), option == "omitempty", option == "omitzero"})
		}
	}
	return keys
}

func (m *termMaker) push(key, value *ast.Term) { m.stack = append(m.stack, ast.Item(key, value)) }

// pop makes one term of the items from start on, unless there is one already.
func (m *termMaker) pop(start int, like *ast.Term, isArray bool) *ast.Term {
	items := m.stack[start:]
	m.stack = m.stack[:start]
	if isMadeOf(like, items, isArray) {
		return like
	}
	hash := 0
	for _, item := range items {
		if hash += item[1].Hash(); !isArray {
			hash += item[0].Hash()
		}
	}
	if made := m.made[hash]; isMadeOf(made, items, isArray) {
		return made
	}
	var term *ast.Term
	if isArray {
		values := make([]*ast.Term, len(items))
		for i, item := range items {
			values[i] = item[1]
		}
		term = ast.ArrayTerm(values...)
	} else {
		term = ast.ObjectTerm(items...)
	}
	m.made[hash] = term
	return term
}

func isMadeOf(term *ast.Term, items [][2]*ast.Term, isArray bool) bool {
	if array, ok := valueAs[*ast.Array](term); isArray && (!ok || array.Len() != len(items)) {
		return false
	}
	if object, ok := valueAs[ast.Object](term); !isArray && (!ok || object.Len() != len(items)) {
		return false
	}
	for i, item := range items {
		if partOf(term, i, item[0]) != item[1] {
			return false
		}
	}
	return true
}

// partOf returns an object's member or, with no key, an array's item. It is nil if there is none.
func partOf(term *ast.Term, i int, key *ast.Term) *ast.Term {
	if key != nil {
		if object, ok := valueAs[ast.Object](term); ok {
			return object.Get(key)
		}
	} else if array, ok := valueAs[*ast.Array](term); ok && i < array.Len() {
		return array.Elem(i)
	}
	return nil
}

func valueAs[T ast.Value](term *ast.Term) (value T, ok bool) {
	if term != nil {
		value, ok = term.Value.(T)
	}
	return value, ok
}
