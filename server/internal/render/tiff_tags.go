package render

import (
	"encoding/binary"
	"slices"
)

const (
	tagSubfileType  = 254
	tagCompression  = 259
	tagOrientation  = 274
	tagRowsPerStrip = 278
	tagXResolution  = 282
	tagYResolution  = 283
	tagTileWidth    = 322
	tagTileLength   = 323

	typeShort, typeLong, typeRational = 3, 4, 5

	entrySize = 12
)

// tags reads the structure that TIFF and EXIF share, of which x/image tells nothing.
type tags struct {
	file  File
	order binary.ByteOrder
}

// A directory describes one image.
type directory struct {
	next   uint32
	values map[uint16]uint32 // a tag's one number, or where its fraction lies; 0 if it holds anything else
}

func (d directory) has(tag uint16) bool {
	_, found := d.values[tag]
	return found
}

func openTags(file File) (t tags, first uint32, err error) {
	var header [8]byte
	if _, err := file.ReadAt(header[:], 0); err != nil {
		return t, 0, err
	}
	if t = (tags{file, binary.LittleEndian}); header[0] == 'M' {
		t.order = binary.BigEndian
	}
	return t, t.order.Uint32(header[4:]), nil
}

func (t tags) directory(at uint32) (directory, error) {
	var count [2]byte
	if _, err := t.file.ReadAt(count[:], int64(at)); err != nil {
		return directory{}, err
	}
	size := entrySize * int(t.order.Uint16(count[:]))
	body := make([]byte, size+4)
	if n, err := t.file.ReadAt(body, int64(at)+2); n < size { // some writers leave out the last link
		return directory{}, err
	}
	d := directory{t.order.Uint32(body[size:]), map[uint16]uint32{}}
	for entry := range slices.Chunk(body[:size], entrySize) {
		switch tag, kind := t.order.Uint16(entry), t.order.Uint16(entry[2:]); {
		case t.order.Uint32(entry[4:]) != 1:
			d.values[tag] = 0
		case kind == typeShort:
			d.values[tag] = uint32(t.order.Uint16(entry[8:]))
		case kind == typeLong, kind == typeRational && (tag == tagXResolution || tag == tagYResolution):
			d.values[tag] = t.order.Uint32(entry[8:])
		default:
			d.values[tag] = 0
		}
	}
	return d, nil
}

// fraction returns NaN or an infinity if there is no good one.
func (t tags) fraction(d directory, tag uint16) float64 {
	var parts [8]byte
	if at := d.values[tag]; at != 0 {
		_, _ = t.file.ReadAt(parts[:], int64(at)) // what is not read stays zero
	}
	return float64(t.order.Uint32(parts[:])) / float64(t.order.Uint32(parts[4:]))
}
