// Package recordfile keeps numbered records in a temporary file. With it a snapshot has its own cards as long as
// it lives, at little cost in memory, and asks the store for none.
package recordfile

import (
	"slices"
	"sync"

	"dopusk/internal/disk"
)

const (
	flushBytes = 256 << 10 // a file that stays below this never leaves memory
	gapBytes   = 8 << 10   // reading so much in vain is cheaper than another call to the system
	readBytes  = 128 << 10
)

// A File is written once, and then read by any number at once. Nobody closes it: snapshots share it,
// and the collector closes it after the last of them.
type File struct {
	dir    string
	ends   []int64
	disk   disk.Steady // has no name
	onDisk int64       // bytes
	rest   []byte      // what follows those
	full   bool        // the disk took no more
}

// New makes room for about so many records.
func New(dir string, about int) *File { return &File{dir: dir, ends: make([]int64, 1, about+1)} }

// Append keeps in memory what the disk has no room for, so that a full disk does not stop the cards from being read.
func (f *File) Append(record []byte) {
	if len(f.rest) >= flushBytes && !f.full {
		f.full = !f.flush()
	}
	f.rest = append(f.rest, record...)
	f.ends = append(f.ends, f.onDisk+int64(len(f.rest)))
}

func (f *File) flush() (done bool) {
	if !disk.HasRoom(f.dir, disk.Spare) {
		return false
	}
	var err error
	if f.disk.File == nil {
		if f.disk.File, err = disk.NamelessFile(f.dir); err != nil {
			return false
		}
	}
	if _, err = f.disk.Write(f.rest); err == nil {
		f.onDisk, f.rest = f.onDisk+int64(len(f.rest)), f.rest[:0]
	}
	return err == nil
}

// Size is the bytes of all the records, and SizeOf those of one.
func (f *File) Size() int64         { return f.ends[len(f.ends)-1] }
func (f *File) SizeOf(n uint32) int { return int(f.ends[n+1] - f.ends[n]) }

// A Cursor reads a file for one goroutine.
type Cursor struct {
	file   *File
	buffer *[]byte
	start  int64 // of the buffer in the file
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Cursor returns one that should be closed.
func (f *File) Cursor() Cursor {
	buffer := buffers.Get().(*[]byte)
	*buffer = (*buffer)[:0]
	return Cursor{file: f, buffer: buffer}
}

// Close lets another cursor use the memory.
func (c *Cursor) Close() { buffers.Put(c.buffer) }

// Next is [Cursor.First] for one who will go on to read the records after n.
func (c *Cursor) Next(n uint32) ([]byte, error) {
	return c.read(n, func() int64 { return c.file.ends[n] + readBytes })
}

// First returns the first of the numbered records, and reads with it those of the others that lie close behind.
// The bytes are good until the cursor's next call.
func (c *Cursor) First(numbers []uint32) ([]byte, error) {
	return c.read(numbers[0], func() int64 {
		ends := c.file.ends
		start, end := ends[numbers[0]], ends[numbers[0]+1]
		for _, n := range numbers[1:] {
			if ends[n] < end || ends[n]-end > gapBytes || ends[n+1]-start > readBytes {
				break
			}
			end = ends[n+1]
		}
		return end
	})
}

func (c *Cursor) read(n uint32, ahead func() int64) ([]byte, error) {
	f := c.file
	start, end := f.ends[n], f.ends[n+1]
	if start >= f.onDisk {
		return f.rest[start-f.onDisk : end-f.onDisk], nil
	}
	if start < c.start || end > c.start+int64(len(*c.buffer)) {
		size := int(min(max(end, ahead()), f.onDisk) - start)
		c.start, *c.buffer = start, slices.Grow((*c.buffer)[:0], size)[:size]
		if _, err := f.disk.File.ReadAt(*c.buffer, start); err != nil {
			*c.buffer = (*c.buffer)[:0]
			return nil, err
		}
	}
	return (*c.buffer)[start-c.start : end-c.start], nil
}
