// Package extsort sorts more than fits in memory.
package extsort

import (
	"bytes"
	"cmp"
	"container/heap"
	"errors"

	"golang.org/x/sync/errgroup"
)

// An Entry is a key, which is not empty, with bytes that belong to it.
type Entry struct{ Key, Value []byte }

// A Sorter puts any number of entries in order of key. It holds two runs of them in memory:
// one that fills, and one that is being sorted and written meanwhile.
type Sorter struct {
	Dir      string // for its temporary files
	RunBytes int

	filling, spare run
	spilling       errgroup.Group // has the spare
	spooled        []*spool
}

// Add copies the entry.
func (s *Sorter) Add(e Entry) error {
	if s.filling.add(e); len(s.filling.bytes)+placeBytes*len(s.filling.places) < s.RunBytes {
		return nil
	}
	return s.spill()
}

func (s *Sorter) spill() error {
	if err := s.spilling.Wait(); err != nil {
		return err
	}
	out, err := newSpool(s.Dir)
	if err != nil {
		return err
	}
	s.spooled = append(s.spooled, out)
	s.filling, s.spare = s.spare, s.filling
	s.spilling.Go(func() error { return s.spare.drain(out) })
	return nil
}

// Each visits the entries in order, once. Those with equal keys come together, in no set order.
func (s *Sorter) Each(visit func(Entry) error) error {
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
		if first.Key != nil {
			heap.Push(&heads, &runHead{first, run})
		}
	}
	for len(heads) > 0 {
		least := heads[0]
		err := visit(least.Entry)
		if err != nil {
			return err
		}
		if least.Entry, err = least.run.next(); err != nil {
			return err
		}
		if least.Key == nil {
			heap.Pop(&heads)
		} else {
			heap.Fix(&heads, 0)
		}
	}
	return nil
}

// Close removes the temporary files.
func (s *Sorter) Close() error {
	err := s.spilling.Wait()
	for _, run := range s.spooled {
		err = errors.Join(err, run.close())
	}
	return err
}

type runHead struct {
	Entry
	run *spool
}

type runHeads []*runHead

func (h runHeads) Len() int           { return len(h) }
func (h runHeads) Less(i, j int) bool { return bytes.Compare(h[i].Key, h[j].Key) < 0 }
func (h runHeads) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runHeads) Push(x any)        { *h = append(*h, x.(*runHead)) }

func (h *runHeads) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
