package record

import (
	"bytes"

	"dopusk/internal/cardlog"
)

// Overlay joins sequences that are each in order of key and end with a nil one. Of entries with one key it takes that
// of the last sequence, and then leaves out deletions. An entry is good until the next call.
func Overlay(sequences ...func() (cardlog.Entry, error)) (next func() (cardlog.Entry, error)) {
	heads, due := make([]cardlog.Entry, len(sequences)), make([]int, len(sequences))
	for i := range due {
		due[i] = i
	}
	return func() (_ cardlog.Entry, err error) {
		for {
			for _, i := range due {
				if heads[i], err = sequences[i](); err != nil {
					return cardlog.Entry{}, err
				}
			}
			var least cardlog.Entry
			due = due[:0]
			for i, head := range heads {
				if head.Key == nil {
					continue
				}
				order := -1
				if least.Key != nil {
					order = bytes.Compare(head.Key, least.Key)
				}
				if order < 0 {
					due = due[:0]
				}
				if order <= 0 {
					least, due = head, append(due, i)
				}
			}
			if least.Key == nil || len(least.Record) > 0 {
				return least, nil
			}
		}
	}
}

// Sequence gives the entries as [Overlay] takes them.
func Sequence(entries []cardlog.Entry) (next func() (cardlog.Entry, error)) {
	return func() (e cardlog.Entry, _ error) {
		if len(entries) > 0 {
			e, entries = entries[0], entries[1:]
		}
		return e, nil
	}
}
