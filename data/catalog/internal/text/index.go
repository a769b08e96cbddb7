// Package text finds cards by the words of their titles and fields, and by parts of their designations.
package text

// An Index finds the cards of a segment. No rule bears on it.
type Index struct {
	names    Names
	blocks   []block
	forms    forms
	trigrams map[trigram]counted
}

type block struct{ titles, fields dictionary }

// Names are the designations of numbered cards.
type Names interface {
	Len() int
	Designation(n uint32) string
}

// Build takes a function that gives the texts of each card in turn.
func Build(names Names, next func() (title []byte, fields [][]byte, err error)) (*Index, error) {
	trigrams := make(chan map[trigram]counted, 1)
	go func() { trigrams <- trigramsOf(names) }()
	x := &Index{names: names}
	err := x.addWords(next)
	x.trigrams = <-trigrams
	return x, err
}

func (x *Index) addWords(next func() (title []byte, fields [][]byte, err error)) error {
	titles, fields, russian := newDictionaryBuilder(), newDictionaryBuilder(), map[string]bool{}
	for left := x.names.Len(); left > 0; left -= blockCards {
		size := min(left, blockCards)
		for n := range size {
			title, values, err := next()
			if err != nil {
				return err
			}
			titles.add(uint16(n), title)
			for _, value := range values {
				fields.add(uint16(n), value)
			}
		}
		b := block{titles.finish(size), fields.finish(size)}
		for _, words := range []sorted{b.titles.words, b.fields.words} {
			for i := range words.len() {
				if isRussian(words.at(i)) {
					russian[words.at(i)] = true
				}
			}
		}
		x.blocks = append(x.blocks, b)
	}
	x.forms = formsOf(russian)
	return nil
}
