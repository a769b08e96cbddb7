package transfer

import (
	"context"
	"errors"
	"fmt"
	"io"

	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
)

// A stretch is some rows of a table, one after another.
type stretch struct {
	rows        []readRow
	done, total int64 // the table's progress at its end
}

type readRow struct {
	table.Row
	err error // in the place of a bad row
}

// stretchBytes bounds the rows that are read ahead.
const stretchBytes = 256 << 10

// read files the table's rows in the batch, while another core reads the next ones.
func (j *importJob) read(ctx context.Context, t *table.Table) error {
	stretches := make(chan stretch, 2)
	ahead, stop := context.WithCancel(ctx)
	go func() {
		defer close(stretches)
		for more := true; more && ahead.Err() == nil; {
			var s stretch
			s, more = readStretch(t)
			stretches <- s
		}
	}()
	defer func() {
		stop()
		for range stretches { // the table is the caller's again once the channel is closed
		}
	}()
	for s := range stretches {
		if err := j.addStretch(s); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func readStretch(t *table.Table) (s stretch, more bool) {
	defer func() {
		if fault := recover(); fault != nil { // no request's guard reaches this goroutine, and one file must not end a server
			s.rows, more = append(s.rows, readRow{err: fmt.Errorf("reading the table: %v", fault)}), false
		}
	}()
	const leastBytes = 64 // so that empty cells and bad rows count too
	more = true
	for size := 0; more && size < stretchBytes; size += leastBytes {
		row, err := t.Next()
		if errors.Is(err, io.EOF) {
			more = false
			break
		}
		s.rows, more = append(s.rows, readRow{row, err}), !endsReading(err)
		for _, cell := range row.Cells {
			size += leastBytes/4 + len(cell)
		}
	}
	s.done, s.total = t.Progress()
	return s, more
}

func endsReading(err error) bool {
	problem, ok := errors.AsType[table.Problem](err)
	return err != nil && (!ok || problem.Fatal)
}

func (j *importJob) addStretch(s stretch) error {
	for _, row := range s.rows {
		if j.report.Rows++; j.report.Rows%core.ProgressEvery == 0 {
			core.Tell(j.progress, "reading", s.done, s.total)
		}
		err := row.err
		if err == nil {
			err = j.add(row.Row)
		}
		if endsReading(err) {
			return err
		}
		if problem, ok := errors.AsType[table.Problem](err); ok {
			j.report.bad(problem)
		}
	}
	return nil
}
