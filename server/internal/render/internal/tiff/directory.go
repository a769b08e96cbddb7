package tiff

import (
	"encoding/binary"
	"io"
	"slices"
)

const (
	tagSubfileType, tagWidth, tagHeight, tagBits, tagCompression, tagPhotometric = 254, 256, 257, 258, 259, 262

	tagFillOrder, tagOrientation, tagSamples, tagPlanar, tagPredictor  = 266, 274, 277, 284, 317
	tagStripOffsets, tagRowsPerStrip, tagStripSizes                    = 273, 278, 279
	tagTileWidth, tagTileHeight, tagTileOffsets, tagTileSizes          = 322, 323, 324, 325
	tagXResolution, tagYResolution, tagGroup3Options, tagGroup4Options = 282, 283, 292, 293
	tagColourMap, tagInkSet, tagExtraSamples, tagSampleFormat          = 320, 332, 338, 339
	tagJPEGTables, tagWholeJPEG                                        = 347, 513

	typeRational = 5

	versionBig = 43
	maxEntries = 4096
)

// typeSizes has the types that any tag which is read here may have. A fraction is read as two numbers.
var typeSizes = map[uint16]uint64{1: 1, 3: 2, 4: 4, typeRational: 4, 6: 1, 7: 1, 8: 2, 9: 4, 16: 8, 17: 8}

// A structure is what TIFF, BigTIFF and EXIF share.
type structure struct {
	file  *io.SectionReader
	order binary.ByteOrder
	word  uint64 // the bytes of an offset
}

// A directory describes one image.
type directory struct {
	structure
	fields map[uint16]field
	next   uint64
}

// A field is a list of numbers in the file.
type field struct{ at, count, size uint64 }

func readHeader(file *io.SectionReader) (s structure, first uint64, err error) {
	s = structure{file, binary.LittleEndian, 4}
	header, err := s.read(0, 4)
	if err != nil {
		return s, 0, err
	}
	if header[0] == 'M' {
		s.order = binary.BigEndian
	}
	if s.order.Uint16(header[2:]) == versionBig {
		s.word = 8
	}
	link, err := s.read(s.word, s.word)
	return s, s.number(link), err
}

// read checks the size before it allocates.
func (s structure) read(at, size uint64) ([]byte, error) {
	if end := uint64(s.file.Size()); at > end || size > end-at {
		return nil, io.ErrUnexpectedEOF
	}
	content := make([]byte, size)
	_, err := io.ReadFull(io.NewSectionReader(s.file, int64(at), int64(size)), content)
	return content, err
}

func (s structure) number(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(s.order.Uint16(b))
	case 4:
		return uint64(s.order.Uint32(b))
	case 8:
		return s.order.Uint64(b)
	}
	return 0
}

func (s structure) directory(at uint64) (directory, error) {
	countSize, entrySize := uint64(2), 4+2*s.word
	if s.word == 8 {
		countSize = 8
	}
	count, err := s.read(at, countSize)
	if err != nil {
		return directory{}, err
	}
	if s.number(count) > maxEntries {
		return directory{}, errDamaged
	}
	at += countSize
	entries, err := s.read(at, s.number(count)*entrySize)
	if err != nil {
		return directory{}, err
	}
	d := directory{structure: s, fields: map[uint16]field{}}
	for entry := range slices.Chunk(entries, int(entrySize)) {
		tag, kind := s.order.Uint16(entry), s.order.Uint16(entry[2:])
		f := field{at + 4 + s.word, min(s.number(entry[4:][:s.word]), 1<<32), typeSizes[kind]}
		if kind == typeRational {
			f.count *= 2
		}
		if f.count*f.size > s.word {
			f.at = s.number(entry[4+s.word:])
		}
		if !d.has(tag) && f.count*f.size > 0 {
			d.fields[tag] = f
		}
		at += entrySize
	}
	link, _ := s.read(at, s.word) // some writers leave out the last one
	d.next = s.number(link)
	return d, nil
}

func (d directory) has(tag uint16) bool {
	_, found := d.fields[tag]
	return found
}

// list returns up to so many of a tag's numbers, or none if they cannot be read.
func (d directory) list(tag uint16, most int) (numbers []uint64) {
	f := d.fields[tag]
	content, err := d.read(f.at, min(f.count, uint64(most))*f.size)
	if err != nil || len(content) == 0 {
		return nil
	}
	for b := range slices.Chunk(content, int(f.size)) {
		numbers = append(numbers, d.number(b))
	}
	return numbers
}

func (d directory) value(tag uint16, otherwise uint64) uint64 {
	return append(d.list(tag, 1), otherwise)[0]
}

// fraction returns 0, NaN or an infinity if there is no good one.
func (d directory) fraction(tag uint16) float64 {
	parts := append(d.list(tag, 2), 1, 0)
	return float64(parts[0]) / float64(parts[1])
}
