package render

import (
	"context"
	"image"
	"image/color"
	"image/png"
	"io"
)

const (
	maxSide   = 1 << 16
	maxPixels = 300_000_000 // A1 at 600 dpi, or A0 at 400
)

// A raster is an image whose header has been read. Alone, it is a document of one page.
type raster struct {
	size    image.Point
	stretch float64 // a pixel's height over its width
	turn    orientation
	decode  func(context.Context) (rows, error)
}

// decodedWhole is the raster of an image that may need so many bytes for each pixel.
func decodedWhole(file File, config image.Config, depth int64, turn orientation, decode func(io.Reader) (image.Image, error)) (document, error) {
	switch pixels := int64(config.Width) * int64(config.Height); {
	case config.Width < 1 || config.Height < 1:
		return nil, ErrDamaged
	case max(config.Width, config.Height) > maxSide || pixels > maxPixels || pixels*depth > maxMemory:
		return nil, ErrTooLarge
	}
	return raster{image.Pt(config.Width, config.Height), 1, turn, func(ctx context.Context) (rows, error) {
		source, err := decode(readFromStart(ctx, file))
		if err != nil {
			return rows{}, err
		}
		return rowsOf(source), nil
	}}, nil
}

func (r raster) pages() int             { return 1 }
func (r raster) page(int) (page, error) { return r, nil }
func (r raster) close()                 {}

// fullSize keeps all that the image has, and no more.
func (r raster) fullSize(int) int {
	if r.stretch != 1 || max(r.size.X, r.size.Y) > MaxSize {
		return MaxSize
	}
	return max(r.size.X, r.size.Y)
}

func (r raster) draw(ctx context.Context, size int) (*bitmap, error) {
	source, err := r.decode(ctx)
	if err != nil {
		return nil, err
	}
	drawn, err := resample(ctx, source, r.size, fit(float64(r.size.X), float64(r.size.Y)*r.stretch, size))
	if err != nil {
		return nil, err
	}
	return r.turn.apply(drawn.greyIfPossible()), nil
}

func depthOf(model color.Model) int64 {
	if _, paletted := model.(color.Palette); paletted {
		return 1
	}
	switch model {
	case color.GrayModel:
		return 1
	case color.Gray16Model:
		return 2
	case color.YCbCrModel:
		return 3
	case color.RGBAModel, color.NRGBAModel, color.CMYKModel:
		return 4
	}
	return 8
}

func openPNG(ctx context.Context, file File) (document, error) {
	config, err := png.DecodeConfig(readFromStart(ctx, file))
	if err != nil {
		return nil, err
	}
	var header [29]byte
	if _, err := io.ReadFull(readFromStart(ctx, file), header[:]); err != nil {
		return nil, err
	}
	depth := depthOf(config.ColorModel)
	if colourType := header[25]; colourType == 0 { // grey is decoded as colour if a later chunk makes one shade clear
		depth *= 4
	}
	if interlaced := header[28] != 0; interlaced {
		depth *= 2
	}
	return decodedWhole(file, config, depth, 0, png.Decode)
}
