package access

import (
	"slices"
	"strings"
	"sync/atomic"

	"dopusk/internal/message"
)

// A File is one file of a rules folder. Its name is the one that problems show.
type File struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// Parse joins the files into one model, or returns [Problems] with all that is wrong in them.
func Parse(files []File) (*Model, error) { return ParseAfter(nil, files) }

// ParseAfter gives what [Parse] does, but takes from an earlier model, if there is one, what was in the same bytes.
func ParseAfter(earlier *Model, files []File) (*Model, error) {
	files = slices.SortedFunc(slices.Values(files), func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	if m := parseSound(earlier, files); m != nil {
		return m, nil
	}
	return parsePlaced(files)
}

// parsePlaced reads one file after another and keeps the place of every value, so that it can tell what is wrong.
func parsePlaced(files []File) (*Model, error) {
	p := &parser{places: map[any]Place{}, expanded: new(atomic.Int64)}
	for _, file := range files {
		p.readFile(file)
	}
	m := p.join()
	if len(m.Labels) == 0 && len(p.unread) == 0 && len(files) > 0 && !p.hasLabels {
		p.report(Place{files[0].Name, 1, 1}, "rules.NoLabels")
	}
	p.checkRepeats()
	p.spellTypes(m)
	p.resolve(m)
	p.checkEntries(m)
	p.checkWhole(m)
	if len(p.problems) > 0 {
		return nil, p.problems.Sorted()
	}
	m.complete()
	return m, nil
}

type parser struct {
	file      string // the one being read
	documents []*yamlDocument
	unread    []string      // the text of each file that is not YAML
	expanded  *atomic.Int64 // how many values aliases have added, in all files
	aliased   int64         // and in those that this parser has read
	hasLabels bool

	// places tells where each value stood, by the value's address.
	// A key that was left out has none.
	places map[any]Place
	// entryPlaces, if it is set, stands in for places while one entry of a list is read and checked.
	entryPlaces map[any]Place

	defs, refs []mention
	problems   Problems
}

// A mention is an id in a file: its definition, or a reference to it.
type mention struct {
	kind string
	id   *string
}

func (p *parser) report(at Place, key message.Key, args ...any) {
	m := message.New(key, args...)
	p.problems = append(p.problems, Problem{at, m.Error(), m.Origin()})
}

func (p *parser) given(value any) bool {
	_, ok := p.places[value]
	return ok
}
