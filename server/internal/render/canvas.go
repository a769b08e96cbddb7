package render

import (
	"bytes"
	"context"
	"image"
	"image/draw"
	"image/png"
	"math"
)

// fit gives a shape the size as its longer side.
func fit(width, height float64, size int) image.Point {
	scale := float64(size) / max(width, height)
	return image.Pt(max(int(math.Round(width*scale)), 1), max(int(math.Round(height*scale)), 1))
}

func blank(size image.Point) *image.RGBA {
	page := image.NewRGBA(image.Rectangle{Max: size})
	whiten(page)
	return page
}

func whiten(page *image.RGBA) { draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src) }

// widen gives a narrow strip margins, without which no whole mark would fit on it.
func widen(page *image.RGBA) *image.RGBA {
	size := page.Rect.Size()
	least := 12 * int(letterSize(page))
	if min(size.X, size.Y) >= least {
		return page
	}
	wide := blank(image.Pt(max(size.X, least), max(size.Y, least)))
	draw.Draw(wide, page.Rect.Add(wide.Rect.Max.Sub(size).Div(2)), page, image.Point{}, draw.Src)
	return wide
}

func encode(ctx context.Context, page *image.RGBA) ([]byte, error) {
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	err := encoder.Encode(stoppingWriter{ctx, &out}, greyIfPossible(page))
	return out.Bytes(), err
}

// greyIfPossible leaves a third of the bytes to compress for most drawings.
func greyIfPossible(page *image.RGBA) image.Image {
	grey := image.NewGray(page.Rect)
	for y := range page.Rect.Dy() {
		from, to := page.Pix[y*page.Stride:], grey.Pix[y*grey.Stride:][:grey.Stride]
		for x := range to {
			p := from[4*x:][:3]
			if p[0] != p[1] || p[1] != p[2] {
				return page
			}
			to[x] = p[0]
		}
	}
	return grey
}
