package audit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"
)

// A Place tells a line from all others of a log. Those of one chain rise in its order.
type Place uint64

const positionBits = 44

// Chain is the index of the line's chain.
func (p Place) Chain() int { return int(p >> positionBits) }

func (p Place) position() uint64 { return uint64(p & (1<<positionBits - 1)) }

// A Query asks for records.
type Query struct {
	Filter
	Backward bool
	Before   Place // only what comes before that line, unless it is 0
}

// Find visits the records that match, and the garbled lines. One chain comes in its own order, and several in order of time.
func (r Reader) Find(ctx context.Context, q Query, visit func(Line) error) error {
	chains := r.Chains()
	if len(chains) == 0 || q.Before.Chain() >= len(chains) {
		return nil
	}
	s := Search{Sieve: q.Sieve(), Backward: q.Backward, ByTime: len(chains) > 1, Chain: chains[0].Name, UpTo: math.MaxInt64}
	m := merger{byTime: s.ByTime, backward: q.Backward, visit: visit}
	end := Line{Place: q.Before}
	if q.Before != 0 && s.ByTime {
		var err error
		if end.Time, err = r.timeAt(ctx, q.Before); err != nil {
			return err
		}
		s.To = min(s.To, end.Time.UnixMicro())
	} else if q.Before != 0 {
		s.UpTo = q.Before.position()
	}
	for block, err := range r.Search(ctx, s) {
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = m.drain(&block)
		}
		if err != nil {
			return err
		}
		lines, err := r.pick(block, &q.Filter)
		if err != nil {
			return err
		}
		if q.Before != 0 {
			lines = slices.DeleteFunc(lines, func(line Line) bool { return m.compare(&line, &end) >= 0 })
		}
		if err := m.add(lines); err != nil {
			return err
		}
	}
	return m.drain(nil)
}

// pick gives a garbled line the time of the one before it.
func (r Reader) pick(b Block, f *Filter) (lines []Line, err error) {
	chain := slices.IndexFunc(r.Chains(), func(c Chain) bool { return c.Name == b.Chain })
	var g glance
	var last time.Time
	err = b.each(func(line Line) error {
		if line.Garbled = !g.take(line.Text); !line.Garbled {
			last = g.time
		}
		if line.Garbled || f.matches(&g) {
			line.Time, line.Place = last, Place(chain)<<positionBits|Place(b.First)+Place(line.Number-b.Number)
			lines = append(lines, line)
		}
		return nil
	})
	return lines, err
}

// timeAt is zero if there is no such line.
func (r Reader) timeAt(ctx context.Context, place Place) (time.Time, error) {
	all := new(Filter)
	for block, err := range r.Search(ctx, Search{Sieve: all.Sieve(), Backward: true, Chain: r.Chains()[place.Chain()].Name, UpTo: place.position()}) {
		if err != nil {
			return time.Time{}, err
		}
		lines, err := r.pick(block, all)
		if i := slices.IndexFunc(lines, func(line Line) bool { return line.Place == place }); i >= 0 {
			return lines[i].Time, err
		}
		return time.Time{}, err
	}
	return time.Time{}, nil
}

// A merger holds the lines of blocks whose times overlap, until no block to come can have an earlier one.
type merger struct {
	byTime, backward bool
	visit            func(Line) error
	runs             [][]Line // each in the order of visiting, and none empty
}

func (m *merger) compare(a, b *Line) int {
	if m.byTime {
		if order := a.Time.Compare(b.Time); order != 0 {
			return order
		}
	}
	return cmp.Compare(a.Place, b.Place)
}

func (m *merger) add(lines []Line) error {
	if len(lines) == 0 {
		return nil
	}
	if m.byTime {
		slices.SortFunc(lines, func(a, b Line) int { return m.compare(&a, &b) })
	}
	if m.backward {
		slices.Reverse(lines)
	}
	if m.runs = append(m.runs, lines); m.byTime {
		return nil
	}
	return m.drain(nil)
}

// drain visits the lines that come before all of the next block's, or all if there is none.
func (m *merger) drain(next *Block) error {
	for len(m.runs) > 0 {
		first := 0
		for i := 1; i < len(m.runs); i++ {
			if m.compare(&m.runs[i][0], &m.runs[first][0]) < 0 != m.backward {
				first = i
			}
		}
		line := m.runs[first][0]
		if at := line.Time.UnixMicro(); next != nil && (m.backward && at <= next.Newest || !m.backward && at >= next.Oldest) {
			break
		}
		if m.runs[first] = m.runs[first][1:]; len(m.runs[first]) == 0 {
			m.runs = slices.Delete(m.runs, first, first+1)
		}
		if err := m.visit(line); err != nil {
			return err
		}
	}
	return nil
}
