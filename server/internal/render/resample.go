package render

import (
	"context"
	"image"
	"image/draw"
)

// rows are an image as it looks on white paper, from the top. Each is good until the next is asked for.
type rows struct {
	next     func() ([]uint8, error)
	channels int // as in a bitmap
}

// resample makes each pixel the mean of the area it covers, so no hairline is lost. It works row by row:
// the scalers of x/image that do as well would need gigabytes for a large scan.
func resample(ctx context.Context, source rows, from, size image.Point) (_ *bitmap, err error) {
	channels := source.channels
	page, across, sums := newBitmap(size, channels), spans(from.X, size.X), make([]uint32, from.X*channels)
	perArea := 1 / (float64(from.X) * float64(from.Y))
	var row []uint8
	read := 0
	for y, down := range spans(from.Y, size.Y) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(sums)
		for i, weight := range down.weights {
			if down.first+i == read {
				if row, err = source.next(); err != nil {
					return nil, err
				}
				read++
			}
			addRow(sums, row, weight)
		}
		to := page.row(y)
		for c := range channels {
			for x, s := range across {
				var sum int64
				for i, weight := range s.weights {
					sum += int64(weight) * int64(sums[(s.first+i)*channels+c])
				}
				to[x*channels+c] = uint8(float64(sum)*perArea + 0.5)
			}
		}
	}
	return page, nil
}

func addRow(sums []uint32, row []uint8, weight uint32) {
	for x, value := range row[:len(sums)] {
		sums[x] += weight * uint32(value)
	}
}

func rowsOf(source image.Image) rows {
	width, y := source.Bounds().Dx(), -1
	if grey, ok := source.(*image.Gray); ok {
		return rows{func() ([]uint8, error) { y++; return grey.Pix[y*grey.Stride:][:width], nil }, 1}
	}
	row := newBitmap(image.Pt(width, 1), 4)
	return rows{func() ([]uint8, error) {
		y++
		row.whiten()
		draw.Draw(row.image(), image.Rectangle{Max: row.size}, source, image.Pt(0, y), draw.Over)
		return row.pix, nil
	}, 4}
}

// scaled returns the same bitmap if it has that size.
func (b *bitmap) scaled(ctx context.Context, size int) (*bitmap, error) {
	if size == max(b.size.X, b.size.Y) {
		return b, nil
	}
	y := -1
	source := rows{func() ([]uint8, error) { y++; return b.row(y), nil }, b.channels}
	return resample(ctx, source, b.size, fit(float64(b.size.X), float64(b.size.Y), size))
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
