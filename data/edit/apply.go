package edit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"dopusk/data/access"
)

// Apply returns all the files, changed or not, with the ops done in order. It does not check that the rules make sense.
func Apply(files []access.File, ops ...Op) ([]access.File, error) {
	for _, op := range ops {
		if err := op.check(); err != nil {
			return nil, err
		}
	}
	renames := len(ops) > 0 && ops[0].NewLogin != ""
	if i := slices.IndexFunc(ops, func(op Op) bool { return (op.NewLogin != "") != renames }); i > 0 {
		files, err := Apply(files, ops[:i]...)
		if err != nil {
			return nil, err
		}
		return Apply(files, ops[i:]...)
	}
	if renames {
		return rename(files, ops)
	}
	return change(files, ops)
}

func change(files []access.File, ops []Op) ([]access.File, error) {
	byList := map[string][]Op{}
	for _, op := range ops {
		byList[op.List] = append(byList[op.List], op)
	}
	f := folder{wanted: map[*yaml.Node]Item{}, added: map[*yaml.Node][]Item{}}
	for _, file := range files {
		s, err := parse(file)
		if err != nil {
			return nil, err
		}
		f.sheets = append(f.sheets, s)
	}
	for _, list := range slices.Sorted(maps.Keys(byList)) {
		if err := f.edit(list, byList[list]); err != nil {
			return nil, err
		}
	}
	edited := make([]access.File, len(f.sheets))
	for i, s := range f.sheets {
		var err error
		if edited[i], err = f.finish(s); err != nil {
			return nil, err
		}
	}
	return edited, nil
}

type folder struct {
	sheets []*sheet
	wanted map[*yaml.Node]Item   // by the item that changes; nil if it goes
	added  map[*yaml.Node][]Item // by list
}

// A home is one of the places where a list has items.
type home struct {
	*sheet
	pair
}

func (f *folder) homes(list string) (homes []home) {
	for _, s := range f.sheets {
		for _, entry := range s.lists[list] {
			homes = append(homes, home{s, entry})
		}
	}
	return homes
}

func (f *folder) edit(list string, ops []Op) error {
	homes := f.homes(list)
	nodes, items, names := map[string]*yaml.Node{}, map[string]Item{}, newNamer(list)
	for _, h := range homes {
		for _, node := range unalias(h.value).Content {
			item := itemOf(node)
			id := names.next(item)
			if id != "" && nodes[id] != nil {
				return h.refuse(node, "edit.RepeatedID", id)
			}
			nodes[id], items[id] = node, item
		}
	}
	var fresh []string
	for _, op := range ops {
		old, known := items[op.Key()]
		if items[op.Key()] = op.on(old); !known {
			fresh = append(fresh, op.Key())
		}
		if node := nodes[op.Key()]; node != nil {
			if f.wanted[node] = items[op.Key()]; op.Delete && hasUnread(node) { // patched, it would hand that on to the next item of this id
				delete(nodes, op.Key())
				delete(items, op.Key())
			}
		}
	}
	if fresh = slices.DeleteFunc(fresh, func(id string) bool { return items[id] == nil }); len(fresh) > 0 {
		if homes == nil {
			if err := f.addFile(list); err != nil {
				return err
			}
			homes = f.homes(list)
		}
		largest := slices.MaxFunc(homes, func(a, b home) int { return len(a.value.Content) - len(b.value.Content) })
		for _, id := range fresh {
			f.added[largest.value] = append(f.added[largest.value], items[id])
		}
	}
	for _, h := range homes {
		if err := f.patchList(h); err != nil {
			return err
		}
	}
	return nil
}

func (f *folder) addFile(list string) error {
	name := list + ".yaml"
	for n := 2; slices.ContainsFunc(f.sheets, func(s *sheet) bool { return strings.EqualFold(s.Name, name) }); n++ {
		name = fmt.Sprintf("%s-%d.yaml", list, n)
	}
	s, err := parse(access.File{Name: name, Data: []byte(list + ":\n")})
	f.sheets = append(f.sheets, s)
	return err
}

func (f *folder) patchList(h home) error {
	before, p := len(h.splices), plan{gone: map[int]bool{}}
	list := unalias(h.value)
	for i, node := range list.Content {
		var err error
		if want, changes := f.wanted[node]; changes && want == nil {
			p.gone[i], err = true, h.checkUnused(node)
		} else if changes && !want.Equal(itemOf(node)) {
			err = h.patchMapping(node, "", itemOf(node), want)
		}
		if err != nil {
			return err
		}
	}
	for _, item := range f.added[h.value] {
		p.last = append(p.last, item.mapping("", lastOf(list)))
	}
	switch {
	case p.last == nil || list.Kind == yaml.SequenceNode && (len(list.Content) > 0 || !h.ownsLine()):
		h.rearrange(list, p)
	case list.Kind != yaml.SequenceNode && !isNull(list):
		return h.refuse(list, "edit.NotList", h.key.Value)
	default:
		h.startList(p.last)
	}
	if len(h.splices) == before {
		return nil
	}
	return h.checkOwn(h.value)
}

func (h home) ownsLine() bool {
	return h.startsLine(h.start(h.key)) && h.endsLine(h.end(h.value)) && !h.is(h.next(h.end(h.value)), ",}")
}

// startList gives an empty list its first items, a line each unless the whole document is in braces.
func (h home) startList(items []string) {
	colon := h.afterColon(h.key)
	end := colon
	if !isBlank(h.value) {
		end = h.end(h.value)
	}
	if !h.ownsLine() {
		h.put(colon, end, " ["+strings.Join(items, ", ")+"]")
		return
	}
	h.put(colon, end, "")
	for _, item := range items {
		h.put(h.nextLine(end), h.nextLine(end), h.indent(h.start(h.key))+"  - "+item+"\n")
	}
}
