package catalog

import (
	"bytes"
	"cmp"
	"container/heap"
	"errors"

	"golang.org/x/sync/errgroup"
)

// A sorter puts any number of entries in order of key. It holds two runs of them in memory:
// one that fills, and one that is being sorted and written meanwhile.
type sorter struct {
	dir      string
	runBytes int

	filling, spare run
	spilling       errgroup.Group // has the spare
	spooled        []*spool
}

// add copies the entry.
func (s *sorter) add(e entry) error {
	if s.filling.add(e); len(s.filling.bytes)+placeBytes*len(s.filling.places) < s.runBytes {
		return nil
	}
	return s.spill()
}

func (s *sorter) spill() error {
	if err := s.spilling.Wait(); err != nil {
		return err
	}
	out, err := newSpool(s.dir)
	if err != nil {
		return err
	}
	s.spooled = append(s.spooled, out)
	s.filling, s.spare = s.spare, s.filling
	s.spilling.Go(func() error { return s.spare.drain(out) })
	return nil
}

// each visits the entries in order, once. Those with equal keys come together, in no set order.
func (s *sorter) each(visit func(entry) error) error {
	if err := cmp.Or(s.spill(), s.spilling.Wait()); err != nil {
		return err
	}
	s.filling, s.spare = run{}, run{}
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

func (s *sorter) close() error {
	err := s.spilling.Wait()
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
