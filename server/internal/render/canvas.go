package render

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
)

// A bitmap is an opaque image. Most drawings are grey, which is a quarter of the work.
type bitmap struct {
	pix      []uint8
	size     image.Point
	channels int // 1 for grey, or 4 as in [image.RGBA]
}

func newBitmap(size image.Point, channels int) *bitmap {
	return &bitmap{make([]uint8, size.X*size.Y*channels), size, channels}
}

func blank(size image.Point, channels int) *bitmap {
	page := newBitmap(size, channels)
	page.whiten()
	return page
}

func (b *bitmap) whiten() {
	b.pix[0] = 0xff
	for done := 1; done < len(b.pix); done *= 2 {
		copy(b.pix[done:], b.pix[:done])
	}
}

func (b *bitmap) row(y int) []uint8 { return b.pix[y*b.size.X*b.channels:][:b.size.X*b.channels] }

// image shares the pixels.
func (b *bitmap) image() draw.Image {
	if b.channels == 1 {
		return &image.Gray{Pix: b.pix, Stride: b.size.X, Rect: image.Rectangle{Max: b.size}}
	}
	return &image.RGBA{Pix: b.pix, Stride: 4 * b.size.X, Rect: image.Rectangle{Max: b.size}}
}

// fit gives a shape the size as its longer side.
func fit(width, height float64, size int) image.Point {
	scale := float64(size) / max(width, height)
	return image.Pt(max(int(math.Round(width*scale)), 1), max(int(math.Round(height*scale)), 1))
}

// widen gives a narrow strip margins, without which no whole mark would fit on it.
func widen(page *bitmap) *bitmap {
	least := 12 * int(letterSize(page))
	if min(page.size.X, page.size.Y) >= least {
		return page
	}
	wide := blank(image.Pt(max(page.size.X, least), max(page.size.Y, least)), page.channels)
	margin := wide.size.Sub(page.size).Div(2)
	for y := range page.size.Y {
		copy(wide.row(margin.Y + y)[margin.X*page.channels:], page.row(y))
	}
	return wide
}

// A large grey page is written with a palette, for which the encoder does not try five filters on each row.
const filteredPixels = 4 << 20

func encode(ctx context.Context, page *bitmap) ([]byte, error) {
	picture := page.image()
	if page.channels == 1 && len(page.pix) > filteredPixels {
		greys := make(color.Palette, 256)
		for i := range greys {
			greys[i] = color.Gray{Y: uint8(i)}
		}
		picture = &image.Paletted{Pix: page.pix, Stride: page.size.X, Rect: picture.Bounds(), Palette: greys}
	}
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	err := encoder.Encode(stoppingWriter{ctx, &out}, picture)
	return out.Bytes(), err
}

func (b *bitmap) greyIfPossible() *bitmap {
	if b.channels == 1 {
		return b
	}
	grey := newBitmap(b.size, 1)
	for i := range grey.pix {
		p := b.pix[4*i:][:3]
		if p[0] != p[1] || p[1] != p[2] {
			return b
		}
		grey.pix[i] = p[0]
	}
	return grey
}
