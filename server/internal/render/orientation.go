package render

import "image"

// An orientation is the value, from 1 to 8, of the TIFF and EXIF tag of that name.
type orientation int

// turns are the orientations that turn a page clockwise by 0 to 3 quarters.
var turns = [4]orientation{1, 6, 3, 8}

// band is how many columns are filled at a time, so that their sources stay in the processor's cache.
const band = 64

func (o orientation) apply(stored *bitmap) *bitmap {
	if o < 2 || o > 8 {
		return stored
	}
	size, n := stored.size, stored.channels
	first, step := 0, image.Pt(n, n*size.X) // in the stored bytes, for a move in the upright image
	if o >= 5 {
		size.X, size.Y, step.X, step.Y = size.Y, size.X, step.Y, step.X
	}
	if fromRight := o == 2 || o == 3 || o == 6 || o == 7; fromRight {
		first, step.X = first+(size.X-1)*step.X, -step.X
	}
	if fromBottom := o == 3 || o == 4 || o == 7 || o == 8; fromBottom {
		first, step.Y = first+(size.Y-1)*step.Y, -step.Y
	}
	upright := newBitmap(size, n)
	for left := 0; left < size.X; left += band {
		for y := range size.Y {
			to, from := upright.row(y)[left*n:min(left+band, size.X)*n], first+y*step.Y+left*step.X
			for c := range n {
				for i, at := c, from+c; i < len(to); i, at = i+n, at+step.X {
					to[i] = stored.pix[at]
				}
			}
		}
	}
	return upright
}
