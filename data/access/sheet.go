package access

import (
	"crypto/sha256"
	"maps"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"

	"go.yaml.in/yaml/v4"
	"golang.org/x/sync/errgroup"
)

// Files with no problem need no places, which cost more than all else that is decoded. Without them
// files can be read side by side, and what was read is small enough to keep for the next model.

type digest = [sha256.Size]byte

// A sheet is one file, read by a parser of its own. It never changes once a model holds it.
type sheet struct {
	parser
	sum digest
}

// parseSound returns nil if anything is wrong, and leaves it to [parsePlaced] to say what.
func parseSound(earlier *Model, files []File) *Model {
	sheets, fresh, ok := readSheets(earlier, files)
	if !ok {
		return nil
	}
	whole := &parser{places: map[any]Place{}}
	for _, s := range sheets {
		whole.documents, whole.defs = append(whole.documents, s.documents...), append(whole.defs, s.defs...)
		maps.Copy(whole.places, s.places)
	}
	m := whole.join()
	if len(m.Labels) == 0 {
		return nil
	}
	// The entries of a sheet hold the lowest label as a default, and types as the classifier spells them.
	if len(fresh) < len(sheets) && (m.Labels[0] != earlier.Labels[0] || !reflect.DeepEqual(m.Classifier, earlier.Classifier)) {
		return parseSound(nil, files)
	}
	for _, s := range fresh {
		s.spellTypes(m)
	}
	m.sheets = map[digest]*sheet{}
	for _, s := range sheets {
		if slices.ContainsFunc(s.refs, func(ref mention) bool { return !m.Defines(ID{ref.kind, *ref.id}) }) {
			return nil
		}
		m.sheets[s.sum] = s
	}
	whole.checkRepeats()
	if whole.checkWhole(m); whole.problems != nil {
		return nil
	}
	m.complete()
	return m
}

// readSheets returns a sheet for each file, and those of them that the earlier model did not have.
func readSheets(earlier *Model, files []File) (sheets, fresh []*sheet, ok bool) {
	var expanded atomic.Int64
	texts := map[*sheet][]byte{}
	for _, file := range files {
		sum := sha256.Sum256(file.Data)
		if earlier != nil && earlier.sheets[sum] != nil {
			sheets = append(sheets, earlier.sheets[sum].named(file.Name))
			expanded.Add(earlier.sheets[sum].aliased)
			continue
		}
		s := &sheet{parser{file: file.Name, expanded: &expanded, places: map[any]Place{}, entryPlaces: map[any]Place{}}, sum}
		sheets, fresh, texts[s] = append(sheets, s), append(fresh, s), file.Data
	}
	slices.SortFunc(fresh, func(a, b *sheet) int { return len(texts[b]) - len(texts[a]) }) // so that no core is left alone with a long one
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for _, s := range fresh {
		readers.Go(func() error {
			if s.readFile(File{s.file, texts[s]}); s.problems != nil {
				return s.problems
			}
			return nil
		})
	}
	ok = readers.Wait() == nil && expanded.Load() <= maxAliased
	return sheets, fresh, ok
}

// decodeEntry checks an entry as soon as it is read, and forgets the places in it.
func (p *parser) decodeEntry(node *yaml.Node, out reflect.Value, f *field) {
	outer := p.places
	p.places = p.entryPlaces
	if p.decode(node, out, f, false); !out.IsNil() {
		p.checkEntry(out.Interface())
	}
	p.places = outer
	if len(p.entryPlaces) > 100 { // or every later entry would pay for clearing a large map
		p.entryPlaces = map[any]Place{}
	}
	clear(p.entryPlaces)
}

// named gives the sheet as if it had been read under that name, as the two sides of a diff have it.
func (s *sheet) named(name string) *sheet {
	if s.file == name {
		return s
	}
	next := *s
	next.file, next.documents, next.places = name, nil, map[any]Place{}
	for _, d := range s.documents {
		moved := *d
		moved.Rules = movedTo(name, d.Rules, func(r *Rule) *Place { return &r.Place })
		moved.Tests = movedTo(name, d.Tests, func(t *Test) *Place { return &t.Place })
		moved.Invariants = movedTo(name, d.Invariants, func(i *Invariant) *Place { return &i.Place })
		for from, to := range map[any]any{&d.Labels: &moved.Labels, &d.Timezone: &moved.Timezone, &d.Requests: &moved.Requests} { // for [parser.once]
			if at, given := s.places[from]; given {
				next.places[to] = Place{name, at.Line, at.Column}
			}
		}
		next.documents = append(next.documents, &moved)
	}
	return &next
}

func movedTo[T any](file string, entries []*T, place func(*T) *Place) []*T {
	moved := make([]*T, len(entries))
	for i, entry := range entries {
		moved[i] = new(*entry)
		place(moved[i]).File = file
	}
	return moved
}
