package extsort

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// A run is entries to be sorted in memory. It has no pointer for each, so the collector need not read it.
type run struct {
	bytes  []byte
	places []place
}

// A place is where an entry lies in a run. The start of its key settles most comparisons with no look at the run.
type place struct {
	high, low         uint64
	start, value, end uint32
}

const placeBytes = 32

func (r *run) add(e Entry) {
	var first [16]byte
	copy(first[:], e.Key)
	start := len(r.bytes)
	r.bytes = append(append(r.bytes, e.Key...), e.Value...)
	r.places = append(r.places, place{
		binary.BigEndian.Uint64(first[:]), binary.BigEndian.Uint64(first[8:]), uint32(start), uint32(start + len(e.Key)), uint32(len(r.bytes)),
	})
}

// drain writes the entries in order, and empties the run.
func (r *run) drain(out *spool) error {
	slices.SortFunc(r.places, func(a, b place) int {
		switch {
		case a.high != b.high:
			return cmp.Compare(a.high, b.high)
		case a.low != b.low:
			return cmp.Compare(a.low, b.low)
		}
		return bytes.Compare(r.bytes[a.start:a.value], r.bytes[b.start:b.value])
	})
	for _, p := range r.places {
		if err := out.write(Entry{r.bytes[p.start:p.value], r.bytes[p.value:p.end]}); err != nil {
			return err
		}
	}
	r.bytes, r.places = r.bytes[:0], r.places[:0]
	return nil
}
