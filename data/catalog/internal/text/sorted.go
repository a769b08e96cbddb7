package text

import (
	"slices"
	"sort"
	"strings"
)

// sorted is texts in order, in one piece of memory. Each costs four bytes beside its own.
type sorted struct {
	all  string
	ends []uint32 // after a first 0
}

// sortedOf sorts the texts in place too.
func sortedOf(texts []string) sorted {
	slices.Sort(texts)
	s := sorted{strings.Join(texts, ""), make([]uint32, len(texts)+1)}
	for i, text := range texts {
		s.ends[i+1] = s.ends[i] + uint32(len(text))
	}
	return s
}

func (s sorted) len() int        { return len(s.ends) - 1 }
func (s sorted) at(i int) string { return s.all[s.ends[i]:s.ends[i+1]] }

// find returns the place that the text has, or would have.
func (s sorted) find(text string) (i int, found bool) {
	return sort.Find(s.len(), func(i int) int { return strings.Compare(text, s.at(i)) })
}

// starting returns the places of the texts that have the start.
func (s sorted) starting(start string) (from, to int) {
	from, _ = s.find(start)
	if from == s.len() || !strings.HasPrefix(s.at(from), start) {
		return from, from
	}
	return from, from + sort.Search(s.len()-from, func(i int) bool { return !strings.HasPrefix(s.at(from+i), start) })
}
