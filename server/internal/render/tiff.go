package render

import (
	"context"
	"image"

	"dopusk/server/internal/render/internal/tiff"
)

type tiffFile struct{ *tiff.File }

func openTIFF(ctx context.Context, file File) (document, error) {
	f, err := tiff.Open(ctx, file, maxPages)
	return tiffFile{f}, err
}

func (f tiffFile) pages() int { return f.Pages() }
func (f tiffFile) close()     {}

func (f tiffFile) page(index int) (page, error) {
	p, err := f.Page(index, maxMemory)
	if err != nil {
		return nil, err
	}
	return raster{
		size: image.Pt(p.Width, p.Height), stretch: p.Stretch, turn: orientation(p.Orientation),
		decode: func(ctx context.Context) (rows, error) { return rows{p.Rows(ctx), p.Channels()}, nil },
	}, nil
}
