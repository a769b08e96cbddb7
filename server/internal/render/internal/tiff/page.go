package tiff

import (
	"context"
	"io"
)

const (
	maxSide   = 1 << 16
	maxPixels = 1_200_000_000 // two A0 sheets at 600 dpi
	maxBlocks = 1 << 20
	maxAcross = 1024 // blocks that are read side by side, each with its decoder
)

// A Page is one image, of which only the description has been read. It is stored in blocks: strips, or tiles.
type Page struct {
	Width, Height int
	Stretch       float64 // a pixel's height over its width
	Orientation   int

	directory
	colours
	compression             uint64
	differenced             bool // a sample is stored less the one on its left
	blockWidth, blockHeight int
	across, down, planes    int
	offsets, sizes          []uint64
	maxMemory               int64
}

// Page takes an index from 0. Reading its rows will need no more than so much memory.
func (f *File) Page(index int, maxMemory int64) (*Page, error) {
	d, err := f.directory(f.starts[index])
	if err != nil {
		return nil, err
	}
	width, height := d.value(tagWidth, 0), d.value(tagHeight, 0)
	switch {
	case width == 0 || height == 0:
		return nil, errDamaged
	case max(width, height) > maxSide || width*height > maxPixels:
		return nil, ErrTooLarge
	}
	p := &Page{Width: int(width), Height: int(height), Stretch: 1, Orientation: d.orientation(), directory: d, maxMemory: maxMemory}
	p.compression = d.value(tagCompression, plain)
	if stretch := d.fraction(tagXResolution) / d.fraction(tagYResolution); stretch >= 0.25 && stretch <= 4 { // as in a fax
		p.Stretch = stretch
	}
	for _, step := range []func() error{p.checkCompression, p.readColours, p.findBlocks} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if p.isJPEG() && p.jpegMemory() > maxMemory {
		return nil, ErrTooLarge
	}
	return p, nil
}

func (p *Page) findBlocks() error {
	width, height := uint64(p.Width), min(p.value(tagRowsPerStrip, 0), uint64(p.Height))
	offsets, sizes := uint16(tagStripOffsets), uint16(tagStripSizes)
	if p.has(tagTileOffsets) {
		offsets, sizes = tagTileOffsets, tagTileSizes
	}
	if p.planes = 1; p.value(tagPlanar, 1) == 2 {
		p.planes = p.samples
	}
	switch {
	case p.compression == oldJPEG: // one whole JPEG file, whatever the other tags say
		height, offsets, sizes, p.planes = uint64(p.Height), tagWholeJPEG, 0, 1
	case p.has(tagTileWidth):
		width, height = p.value(tagTileWidth, 0), p.value(tagTileHeight, 0)
	case height == 0:
		height = uint64(p.Height)
	}
	if min(width, height) == 0 || max(width, height) > maxSide {
		return errDamaged
	}
	p.blockWidth, p.blockHeight = int(width), int(height)
	p.across, p.down = (p.Width-1)/p.blockWidth+1, (p.Height-1)/p.blockHeight+1
	if p.across*p.planes > maxAcross || p.across*p.planes*p.down > maxBlocks {
		return ErrTooLarge
	}
	count := p.across * p.planes * p.down
	if p.offsets = p.list(offsets, count); len(p.offsets) < count {
		return errDamaged
	}
	if sizes != 0 {
		p.sizes = p.list(sizes, count)
	}
	return nil
}

// stored returns a block's bytes. If their number is not given, the decoder finds their end.
func (p *Page) stored(block int) *io.SectionReader {
	end := uint64(p.file.Size())
	at := min(p.offsets[block], end)
	size := end - at
	if block < len(p.sizes) && (p.sizes[block] > 0 || len(p.offsets) > 1) {
		size = min(size, p.sizes[block])
	}
	return io.NewSectionReader(p.file, int64(at), int64(size))
}

// Rows returns a function that gives the rows from the top, as they look on white paper, with [Page.Channels] bytes for
// a pixel. Each is good until the next call.
func (p *Page) Rows(ctx context.Context) func() ([]byte, error) {
	inBlock := p.samples / p.planes
	blocks, y := make([]rowReader, p.across*p.planes), 0
	packed := make([]byte, (p.blockWidth*inBlock*p.bits+7)/8)
	samples, plane := make([]byte, p.across*p.blockWidth*p.samples), make([]byte, p.blockWidth)
	unpack, paint := p.unpacker(inBlock), p.painter(p.Width)
	return func() (_ []byte, err error) {
		for i := range blocks {
			sample, column := i/p.across, i%p.across
			if y%p.blockHeight == 0 {
				if blocks[i], err = p.openBlock(ctx, (sample*p.down+y/p.blockHeight)*p.across+column, min(p.blockHeight, p.Height-y)); err != nil {
					return nil, err
				}
			}
			if err := blocks[i].readRow(packed); err != nil {
				return nil, err
			}
			to := samples[column*p.blockWidth*p.samples:][:p.blockWidth*p.samples]
			if p.planes == 1 {
				unpack(to, packed)
				continue
			}
			unpack(plane, packed)
			for x, value := range plane {
				to[x*p.samples+sample] = value
			}
		}
		y++
		return paint(samples[:p.Width*p.samples]), ctx.Err()
	}
}
