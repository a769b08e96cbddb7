package catalog

import (
	"bytes"
	"container/heap"
	"errors"
	"slices"
)

// A sorter puts any number of entries in order of key, holding one run of them in memory at a time.
type sorter struct {
	dir      string
	runBytes int

	run     []entry
	size    int
	spooled []*spool
}

func (s *sorter) add(e entry) error {
	s.run = append(s.run, e)
	if s.size += len(e.key) + len(e.value); s.size < s.runBytes {
		return nil
	}
	return s.spill()
}

func (s *sorter) spill() error {
	run, err := newSpool(s.dir)
	if err != nil {
		return err
	}
	s.spooled = append(s.spooled, run)
	slices.SortFunc(s.run, func(a, b entry) int { return bytes.Compare(a.key, b.key) })
	for _, e := range s.run {
		if err := run.write(e); err != nil {
			return err
		}
	}
	s.run, s.size = s.run[:0], 0
	return nil
}

// each visits the entries in order, once. Those with equal keys come together, in no set order.
func (s *sorter) each(visit func(entry) error) error {
	if err := s.spill(); err != nil {
		return err
	}
	s.run = nil
	var heads runHeads
	for _, run := range s.spooled {
		first, err := run.next()
		if err != nil {
			return err
		}
		if first.key != nil {
			heap.Push(&heads, &runHead{first, run})
		}
	}
	for len(heads) > 0 {
		least := heads[0]
		err := visit(least.entry)
		if err != nil {
			return err
		}
		if least.entry, err = least.run.next(); err != nil {
			return err
		}
		if least.key == nil {
			heap.Pop(&heads)
		} else {
			heap.Fix(&heads, 0)
		}
	}
	return nil
}

func (s *sorter) close() (err error) {
	for _, run := range s.spooled {
		err = errors.Join(err, run.close())
	}
	return err
}

type runHead struct {
	entry
	run *spool
}

type runHeads []*runHead

func (h runHeads) Len() int           { return len(h) }
func (h runHeads) Less(i, j int) bool { return bytes.Compare(h[i].key, h[j].key) < 0 }
func (h runHeads) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runHeads) Push(x any)        { *h = append(*h, x.(*runHead)) }

func (h *runHeads) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
