package tiff

import (
	"errors"
	"io"
)

// x/image/ccitt has no two-dimensional Group 3, and gives up at a fax's first bad row. PDFium has both, but as
// WebAssembly it would need more than a page's time for an A0 sheet at 600 dpi.

const (
	endOfLine, endOfLineBits = 1, 12

	// Group 3 goes on after a row that the line has garbled. With more than one such in this many, it is no longer the page.
	rowsPerBadRow = 20
)

var errBadCode = errors.New("bad fax code")

// A fax gives the rows of one strip or tile, with black as 1.
type fax struct {
	bitReader
	codeTables
	compression  uint64
	mixed        bool // Group 3 in which a row may be coded by the one above
	mayBePlain   bool // the writer was free to leave stretches uncoded
	width        int
	mayBeBad     int   // how many more rows
	above, edges []int // where the colour changes in a row, from white
	started      bool
	hasEnds      bool // each row follows an end of line, which some writers of Group 3 leave out
	ended        bool // the writer says that there is no more, so the rest is white
}

func newFax(coded io.ByteReader, compression, options uint64, width, height int) *fax {
	return &fax{
		bitReader: bitReader{source: coded}, codeTables: faxCodes(),
		compression: compression, mixed: options&1 != 0, mayBePlain: options&2 != 0,
		width: width, mayBeBad: 1 + height/rowsPerBadRow,
	}
}

func (f *fax) readRow(row []byte) (err error) {
	f.edges = append(f.edges, f.width, f.width, f.width)
	f.above, f.edges = f.edges, f.above[:0]
	switch {
	case f.ended:
	case f.compression == huffman:
		err = f.byRuns()
		f.skip(f.held % 8)
	case f.compression == group3:
		err = f.group3Row()
	case f.peek(endOfLineBits) == endOfLine:
		f.ended = true
	default:
		err = f.byRowAbove()
	}
	if f.held < 0 {
		return io.ErrUnexpectedEOF
	}
	clear(row)
	for i := 0; i < len(f.edges); i += 2 {
		end := f.width
		if i+1 < len(f.edges) {
			end = f.edges[i+1]
		}
		setBits(row, f.edges[i], end)
	}
	return err
}

func (f *fax) group3Row() error {
	if !f.started {
		f.started, f.hasEnds = true, f.mixed || f.peek(endOfLineBits-1) == 0
	}
	if f.hasEnds {
		for f.peek(endOfLineBits) != endOfLine && f.held > 0 {
			f.skip(1)
		}
		f.skip(endOfLineBits)
	}
	decode := f.byRuns
	if f.mixed {
		if f.peek(1) == 0 {
			decode = f.byRowAbove
		}
		f.skip(1)
	}
	if f.ended = f.peek(endOfLineBits) == endOfLine && f.isReturnToControl(); f.ended {
		return nil
	}
	err := decode()
	if errors.Is(err, errBadCode) && f.hasEnds && f.mayBeBad > 0 {
		f.mayBeBad--
		f.edges = f.edges[:len(f.edges)&^1] // the rest is white
		return nil
	}
	return err
}

// isReturnToControl reports whether a third end of line follows a second. Two alone may be a row that was lost.
func (f *fax) isReturnToControl() bool {
	length := 2 * endOfLineBits
	if f.mixed {
		length++
	}
	return f.peek(length)%(1<<endOfLineBits) == endOfLine
}

func (f *fax) byRuns() (err error) {
	for at := 0; at < f.width && err == nil; {
		at, err = f.run(at)
	}
	return err
}

// run reads a run of the colour that is due, and returns where it ends.
func (f *fax) run(at int) (int, error) {
	for table := f.runs[len(f.edges)%2]; ; {
		number, err := f.code(table)
		if err != nil {
			return 0, err
		}
		if number < 64 {
			return f.change(at + number), nil
		}
		at = min(at+(number-63)*64, f.width)
	}
}

func (f *fax) byRowAbove() error {
	for at, next := -1, 0; at < f.width; {
		mode, err := f.code(f.modes)
		if err != nil {
			return err
		}
		// The first change above that is right of here, and to the other colour.
		for next > 0 && f.above[next-1] > at {
			next--
		}
		for f.above[next] <= at || next%2 != len(f.edges)%2 {
			next++
		}
		switch to := f.above[next] + mode - modeUnder; {
		case mode == modeExtension && f.mayBePlain:
			return unsupported("viewer.PlainFax")
		case mode == modePass:
			at = f.above[next+1]
		case mode == modeHorizontal:
			if at, err = f.run(max(at, 0)); err == nil {
				at, err = f.run(at)
			}
			if err != nil {
				return err
			}
		case mode == modeExtension, to < max(at, 0):
			return errBadCode
		default:
			at = f.change(to)
		}
	}
	return nil
}

// change cuts a row that is too long. A run of no pixels only joins its neighbours, so a row's edges are bounded.
func (f *fax) change(at int) int {
	at = min(at, f.width)
	if last := len(f.edges) - 1; last >= 0 && f.edges[last] == at {
		f.edges = f.edges[:last]
	} else {
		f.edges = append(f.edges, at)
	}
	return at
}

func (f *fax) code(table *codeTable) (int, error) {
	code := table[f.peek(longestCode)]
	if code.length == 0 || int(code.length) > f.held {
		if f.held < longestCode {
			return 0, io.ErrUnexpectedEOF
		}
		return 0, errBadCode
	}
	f.skip(int(code.length))
	return int(code.number), nil
}

func setBits(row []byte, from, to int) {
	for from < to {
		n := min(8-from%8, to-from)
		row[from/8] |= 0xff << (8 - n) >> (from % 8)
		from += n
	}
}

// A bitReader gives zeros past the end, and then holds fewer than no bits.
type bitReader struct {
	source io.ByteReader
	bits   uint64 // from the top
	held   int
}

func (r *bitReader) peek(n int) uint64 {
	for r.held < n && r.held >= 0 {
		b, err := r.source.ReadByte()
		if err != nil {
			break
		}
		r.bits, r.held = r.bits|uint64(b)<<(56-r.held), r.held+8
	}
	return r.bits >> (64 - n)
}

// skip passes bits that have been peeked at.
func (r *bitReader) skip(n int) { r.bits, r.held = r.bits<<max(n, 0), r.held-max(n, 0) }
