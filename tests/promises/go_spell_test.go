package promises

import (
	"fmt"
	"go/types"
	"iter"
	"slices"
	"strings"
)

// spell writes a type with only what a caller depends on: no aliases, no names of parameters, no internal packages.
// The path says where the type was met.
func (d *describer) spell(path string, t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return d.spellNamed(path, t)
	case *types.Basic:
		return types.Typ[t.Kind()].Name() // byte is uint8
	case *types.TypeParam:
		return fmt.Sprint("T", t.Index())
	case *types.Pointer:
		return "*" + d.spell(path, t.Elem())
	case *types.Slice:
		return "[]" + d.spell(path, t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), d.spell(path, t.Elem()))
	case *types.Map:
		return "map[" + d.spell(path+"/key", t.Key()) + "]" + d.spell(path, t.Elem())
	case *types.Chan:
		return [...]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + d.spell(path, t.Elem())
	case *types.Signature:
		params := d.spellEach(path+"/in", t.Params().Variables())
		if t.Variadic() {
			params += "..."
		}
		return fmt.Sprintf("func%s(%s) (%s)", d.spellTypeParams(path, t.TypeParams()), params, d.spellEach(path+"/out", t.Results().Variables()))
	case *types.Struct:
		var fields []string
		for i := range t.NumFields() {
			field := t.Field(i)
			fields = append(fields, fmt.Sprintf("%s %s %q", field.Name(), d.spell(path+"."+field.Name(), field.Type()), t.Tag(i)))
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	case *types.Interface:
		if !t.IsMethodSet() {
			return t.String()
		}
		var methods []string
		for method := range t.Methods() {
			methods = append(methods, method.Name()+" "+d.spell(path+"."+method.Name(), method.Type()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	}
	return t.String()
}

func (d *describer) spellNamed(path string, t *types.Named) string {
	if name := d.names[t]; name != "" {
		return name
	}
	name := d.names[t.Origin()]
	switch home := t.Obj().Pkg(); {
	case name != "":
	case home == nil:
		name = t.Obj().Name()
	case !isOurs(home.Path()):
		name = home.Path() + "." + t.Obj().Name()
	default: // a caller cannot name it, but can use its members
		if !slices.Contains(d.inside, t) {
			d.inside = append(d.inside, t)
			d.members("("+path+")", t)
			d.inside = d.inside[:len(d.inside)-1]
		}
		return "unnamed"
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, d.spell(fmt.Sprint(path, "/", len(arguments)), argument))
	}
	return name + bracketed(arguments)
}

func (d *describer) spellEach(path string, variables iter.Seq[*types.Var]) string {
	var all []string
	for v := range variables {
		all = append(all, d.spell(fmt.Sprint(path, len(all)), v.Type()))
	}
	return strings.Join(all, ", ")
}

func (d *describer) spellTypeParams(path string, params *types.TypeParamList) string {
	var all []string
	for param := range params.TypeParams() {
		all = append(all, d.spell(fmt.Sprint(path, "/T", param.Index()), param.Constraint()))
	}
	return bracketed(all)
}

func bracketed(list []string) string {
	if list == nil {
		return ""
	}
	return "[" + strings.Join(list, ", ") + "]"
}
