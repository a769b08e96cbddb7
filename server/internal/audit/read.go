package audit

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"
)

// A Shelf is where the chains are kept, as they were at one moment.
type Shelf interface {
	// Chains come by name. None is without both lines and a head.
	Chains() []Chain
	// Scan gives all of a chain's blocks in order, and uses no index. They need no summaries.
	Scan(ctx context.Context, chain string) iter.Seq2[Block, error]
	// Search gives the blocks that the search picks, in its order.
	Search(ctx context.Context, s Search) iter.Seq2[Block, error]
	// Files gives the files of a folder with the same chains.
	Files(visit func(name string, content io.Reader) error) error
}

// A Chain is the records of one writer.
type Chain struct {
	Name    string // empty for a folder's own
	Head    Head   // as it was noted apart from the records
	HasHead bool
}

// FileName is for a file with all the chain's records.
func (c Chain) FileName() string { return prefixOf(c.Name) + recordsFile(1) }

// HeadFile gives the file of the head, if there is one.
func (c Chain) HeadFile(visit func(name string, content io.Reader) error) error {
	if !c.HasHead {
		return nil
	}
	return visit(prefixOf(c.Name)+headName, strings.NewReader(fmt.Sprintf(headLayout, c.Head.Seq, c.Head.Hash)))
}

// A Block is lines that follow each other in a chain.
type Block struct {
	Chain string
	First uint64 // the position of its first line, which in a whole chain is that record's number
	Summary

	Path   string // with Number, how a message names the first line
	Number int
	Lines  func() ([]byte, error)
}

// A Search picks blocks, and orders them.
type Search struct {
	Sieve
	Backward bool

	// ByTime takes the blocks of all chains, by their oldest records or, backward, by their newest.
	// Otherwise they are those of one chain, in its order, that start at UpTo or before.
	ByTime bool
	Chain  string
	UpTo   uint64
}

// Picks reports whether the search is for the block.
func (s Search) Picks(b Block) bool {
	return (s.ByTime || b.Chain == s.Chain && b.First <= s.UpTo) && s.Passes(b.Summary)
}

// Compare gives the search's order.
func (s Search) Compare(a, b Block) int {
	switch {
	case s.ByTime && s.Backward:
		return cmp.Compare(b.Newest, a.Newest)
	case s.ByTime:
		return cmp.Compare(a.Oldest, b.Oldest)
	case s.Backward:
		return cmp.Compare(b.First, a.First)
	}
	return cmp.Compare(a.First, b.First)
}

// A Line is a record as it is stored.
type Line struct {
	Path   string
	Number int
	Text   []byte // with its line break, unless it was cut short

	// These are set by a search.
	Place   Place
	Time    time.Time
	Garbled bool // it is no record, so no filter can tell whether it is wanted
}

// Errorf names the line.
func (l Line) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", l.Path, l.Number, fmt.Sprintf(format, args...))
}

func (b Block) each(visit func(Line) error) error {
	lines, err := b.Lines()
	if err != nil {
		return err
	}
	line := Line{Path: b.Path, Number: b.Number}
	for line.Text = range bytes.Lines(lines) {
		if err := checkFormat(line.Text); err != nil {
			return line.Errorf("%v", err)
		}
		if err := visit(line); err != nil {
			return err
		}
		line.Number++
	}
	return nil
}

// A Reader searches and verifies the chains of a shelf.
type Reader struct{ Shelf }
