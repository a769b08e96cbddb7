package render

import "image"

// An orientation is the value, from 1 to 8, of the TIFF and EXIF tag of that name.
type orientation uint32

func (o orientation) apply(stored *image.RGBA) *image.RGBA {
	if o < 2 || o > 8 {
		return stored
	}
	size := stored.Rect.Size()
	transposed, fromRight, fromBottom := o >= 5, o == 2 || o == 3 || o == 6 || o == 7, o == 3 || o == 4 || o == 7 || o == 8
	if transposed {
		size.X, size.Y = size.Y, size.X
	}
	upright := image.NewRGBA(image.Rectangle{Max: size})
	for y := range size.Y {
		for x := range size.X {
			from := image.Pt(x, y)
			if fromRight {
				from.X = size.X - 1 - x
			}
			if fromBottom {
				from.Y = size.Y - 1 - y
			}
			if transposed {
				from.X, from.Y = from.Y, from.X
			}
			upright.SetRGBA(x, y, stored.RGBAAt(from.X, from.Y))
		}
	}
	return upright
}
