package render

import (
	"context"
	"errors"
	"image"
	"io"

	"golang.org/x/image/tiff"
)

const compressionGroup3, compressionGroup4 = 3, 4

type tiffFile struct {
	tags
	starts []uint32 // of the pages' directories
}

func openTIFF(ctx context.Context, file File) (document, error) {
	t, at, err := openTags(file)
	if err != nil {
		return nil, err
	}
	f := tiffFile{tags: t}
	for seen := map[uint32]bool{}; at != 0; {
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case seen[at]:
			return nil, ErrDamaged
		case len(seen) == maxPages:
			return nil, ErrTooLarge
		}
		d, err := t.directory(at)
		if err != nil {
			return nil, err
		}
		if thumbnail := d.values[tagSubfileType]&1 != 0; !thumbnail {
			f.starts = append(f.starts, at)
		}
		seen[at], at = true, d.next
	}
	if f.starts == nil {
		return nil, ErrDamaged
	}
	return f, nil
}

func (f tiffFile) pages() int { return len(f.starts) }
func (f tiffFile) close()     {}

func (f tiffFile) draw(ctx context.Context, index, size int) (page *image.RGBA, err error) {
	r, err := f.raster(ctx, f.starts[index])
	if err == nil {
		page, err = r.draw(ctx, 0, size)
	}
	if _, unsupported := errors.AsType[tiff.UnsupportedError](err); unsupported {
		return nil, ErrFormat
	}
	return page, err
}

func (f tiffFile) raster(ctx context.Context, at uint32) (raster, error) {
	d, err := f.directory(at)
	if err != nil {
		return raster{}, err
	}
	content := io.NewSectionReader(tiffPage{ctx, f.tags, at}, 0, f.file.Size())
	config, err := tiff.DecodeConfig(content)
	if err != nil {
		return raster{}, err
	}
	r := raster{
		Config: config, depth: depthOf(config.ColorModel), buffer: blockBuffer(d, config), stretch: 1, turn: orientation(d.values[tagOrientation]),
		decode: func() (image.Image, error) { return tiff.Decode(content) },
	}
	if stretch := f.fraction(d, tagXResolution) / f.fraction(d, tagYResolution); stretch >= 0.25 && stretch <= 4 { // as in a fax
		r.stretch = stretch
	}
	return r, nil
}

// blockBuffer is how much the decoder would unpack from one strip or tile that lies about its size.
func blockBuffer(d directory, config image.Config) int64 {
	width, height := max(int64(config.Width), 1024), int64(config.Height)
	if rows := int64(d.values[tagRowsPerStrip]); rows > 0 && !d.has(tagTileWidth) {
		height = min(height, rows)
	} else if w, h := int64(d.values[tagTileWidth]), int64(d.values[tagTileLength]); w > 0 && h > 0 {
		width, height = min(w, 2*maxSide), min(h, 2*maxSide)
	}
	if c := d.values[tagCompression]; c == compressionGroup3 || c == compressionGroup4 {
		return width * height / 8
	}
	return width * height * 8
}

// A tiffPage is the file with its header pointing at one page, for the decoder reads only the first.
type tiffPage struct {
	ctx context.Context
	tags
	start uint32
}

func (p tiffPage) ReadAt(to []byte, at int64) (int, error) {
	if err := p.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := p.file.ReadAt(to, at)
	if at == 0 && n >= 8 {
		p.order.PutUint32(to[4:], p.start)
	}
	return n, err
}
