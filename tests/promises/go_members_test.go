package promises

import (
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// A describer turns Go declarations into facts.
type describer struct {
	facts
	names  map[*types.Named]string
	inside []*types.Named // the types with no public name that are being described, which may refer to themselves
}

func (d *describer) object(name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		d.add(name, "const", d.spell(name, object.Type()), "=", object.Val().ExactString())
	case *types.Var:
		d.add(name, "var", d.spell(name, object.Type()))
	case *types.Func:
		d.add(name, d.spell(name, object.Type()))
	case *types.TypeName:
		t := types.Unalias(object.Type())
		named, _ := t.(*types.Named)
		if named != nil && d.names[named.Origin()] == name {
			named = named.Origin()
		}
		if named != nil && d.names[named] == name {
			d.members(name, named)
		} else {
			d.add(name, "is", d.spell(name, t))
		}
	}
}

func (d *describer) members(name string, t *types.Named) {
	kind := "type" + d.spellTypeParams(name, t.TypeParams())
	switch under := t.Underlying().(type) {
	case *types.Struct:
		d.add(name, kind, "struct")
		d.fields(name, t, under)
	case *types.Interface:
		if slices.ContainsFunc(slices.Collect(under.Methods()), func(m *types.Func) bool { return !m.Exported() }) {
			d.add(name, kind, "interface")
		} else { // one more method would break those who implement it
			d.add(name, kind, d.spell(name, under))
		}
	default:
		d.add(name, kind, d.spell(name, under))
	}
	if types.Comparable(t) {
		d.add(name, "comparable")
	}
	d.methods(name, t)
}

func (d *describer) methods(name string, t *types.Named) {
	ofValue := types.NewMethodSet(t)
	for method := range ofValue.Methods() {
		if path := name + "." + method.Obj().Name(); method.Obj().Exported() {
			d.add(path, "method", d.spell(path, method.Type()))
			d.imply(path, "pointer method", d.spell(path, method.Type()))
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if path := name + "." + method.Obj().Name(); method.Obj().Exported() && ofValue.Lookup(nil, method.Obj().Name()) == nil {
			d.add(path, "pointer method", d.spell(path, method.Type()))
		}
	}
}

// fields tells a struct's own fields from promoted ones, because a composite literal can set only the former.
func (d *describer) fields(name string, t *types.Named, s *types.Struct) {
	for field, tag := range exportedFields(s, map[*types.Struct]bool{}) {
		found, steps, _ := types.LookupFieldOrMethod(t, true, nil, field.Name())
		if found != field { // another member of this name hides it
			continue
		}
		path := name + "." + field.Name()
		what := d.spell(path, field.Type())
		say := func(state func(...string), kind string) {
			if key, _, _ := strings.Cut(tag.Get("json"), ","); key != "" {
				state(path, kind, what, "json:"+key)
				state = d.imply
			}
			state(path, kind, what)
		}
		if len(steps) == 1 {
			say(d.add, "field")
			say(d.imply, "promoted field")
		} else {
			say(d.add, "promoted field")
		}
	}
}

// exportedFields includes those of embedded structs.
func exportedFields(s *types.Struct, seen map[*types.Struct]bool) map[*types.Var]reflect.StructTag {
	all := map[*types.Var]reflect.StructTag{}
	seen[s] = true
	for i := range s.NumFields() {
		field := s.Field(i)
		if field.Exported() {
			all[field] = reflect.StructTag(s.Tag(i))
		}
		under := field.Type().Underlying()
		if pointer, ok := under.(*types.Pointer); ok {
			under = pointer.Elem().Underlying()
		}
		if inner, ok := under.(*types.Struct); ok && field.Embedded() && !seen[inner] {
			for promoted, tag := range exportedFields(inner, seen) {
				all[promoted] = tag
			}
		}
	}
	return all
}
