package disk

import "os"

// A Steady writes a large temporary file, and has the system put it on the disk as it goes. Left alone, the system would
// write hundreds of megabytes at once, and every flush of a card or an audit record would wait behind them.
type Steady struct {
	File    *os.File
	waiting int
}

const steadyBytes = 2 << 20

func (s *Steady) Write(p []byte) (int, error) {
	n, err := s.File.Write(p)
	if s.waiting += n; s.waiting >= steadyBytes {
		s.waiting = 0
		startWriting(s.File)
	}
	return n, err
}
