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
	image.Config
	depth   int64   // bytes for each pixel that decoding may need at worst
	buffer  int64   // and bytes besides
	stretch float64 // a pixel's height over its width
	turn    orientation
	decode  func() (image.Image, error)
}

func (r raster) pages() int { return 1 }
func (r raster) close()     {}

func (r raster) draw(ctx context.Context, _, size int) (*image.RGBA, error) {
	pixels := int64(r.Width) * int64(r.Height)
	switch {
	case r.Width < 1 || r.Height < 1:
		return nil, ErrDamaged
	case max(r.Width, r.Height) > maxSide || pixels > maxPixels || pixels*r.depth+r.buffer > maxMemory:
		return nil, ErrTooLarge
	}
	source, err := r.decode()
	if err != nil {
		return nil, err
	}
	page, err := resample(ctx, source, fit(float64(r.Width), float64(r.Height)*r.stretch, size))
	if err != nil {
		return nil, err
	}
	return r.turn.apply(page), nil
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
	return raster{Config: config, depth: depth, stretch: 1, decode: func() (image.Image, error) {
		return png.Decode(readFromStart(ctx, file))
	}}, nil
}
