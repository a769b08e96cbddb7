package render

import (
	"context"
	"image"
	"image/draw"
)

// resample makes each pixel the mean of the area it covers, so no hairline is lost. It works row by row:
// the scalers of x/image that do as well would need gigabytes for a large scan.
func resample(ctx context.Context, source image.Image, size image.Point) (*image.RGBA, error) {
	from, page := source.Bounds().Size(), image.NewRGBA(image.Rectangle{Max: size})
	rowAt, channels := rowsOf(source)
	across, sums := spans(from.X, size.X), make([]uint32, from.X*channels)
	area := uint64(from.X) * uint64(from.Y)
	for y, down := range spans(from.Y, size.Y) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(sums)
		for i, weight := range down.weights {
			for x, value := range rowAt(down.first + i) {
				sums[x] += weight * uint32(value)
			}
		}
		for x, s := range across {
			p := page.Pix[page.PixOffset(x, y):][:4]
			for c := range min(channels, 3) {
				sum := area / 2
				for i, weight := range s.weights {
					sum += uint64(weight) * uint64(sums[(s.first+i)*channels+c])
				}
				p[c] = uint8(sum / area)
			}
			if p[3] = 0xff; channels == 1 {
				p[1], p[2] = p[0], p[0]
			}
		}
	}
	return page, nil
}

// rowsOf gives rows as they look on white paper. Each is good until the next is asked for.
func rowsOf(source image.Image) (rowAt func(y int) []uint8, channels int) {
	width := source.Bounds().Dx()
	if grey, ok := source.(*image.Gray); ok {
		return func(y int) []uint8 { return grey.Pix[y*grey.Stride:][:width] }, 1
	}
	row, held := image.NewRGBA(image.Rect(0, 0, width, 1)), -1
	return func(y int) []uint8 {
		if y != held {
			whiten(row)
			draw.Draw(row, row.Rect, source, image.Pt(0, y), draw.Over)
			held = y
		}
		return row.Pix
	}, 4
}

// A span is the old pixels under a new one. Its weights add up to the old length.
type span struct {
	first   int
	weights []uint32
}

func spans(from, to int) []span {
	all := make([]span, to)
	for i := range all {
		start, end := i*from, (i+1)*from
		all[i].first = start / to
		for old := start / to; old*to < end; old++ {
			all[i].weights = append(all[i].weights, uint32(min(end, (old+1)*to)-max(start, old*to)))
		}
	}
	return all
}
