package render

const (
	warningContrast = 88  // of 255
	warningShare    = 0.9 // of the page's width, or of its height
	largestLetter   = 200 // pixels; larger ones are enlarged from these, which is far quicker
)

// warn writes the lines across the whole page. It tints the paper and leaves the ink, so small lettering can be read through it.
func warn(page *bitmap, lines []string) {
	const trial = 48
	small := slant(write(newFace(trial), lines)).Rect.Size()
	pixels := trial * warningShare * min(float64(page.size.X)/float64(small.X), float64(page.size.Y)/float64(small.Y))
	mask := slant(write(newFace(min(pixels, largestLetter)), lines))
	from := mask.Rect.Size()
	size := from
	if pixels > largestLetter {
		size = fit(float64(from.X), float64(from.Y), int(float64(max(from.X, from.Y))*pixels/largestLetter))
	}
	margin, ink := page.size.Sub(size).Div(2), inkOf(page)
	for y := max(margin.Y, 0); y < min(margin.Y+size.Y, page.size.Y); y++ {
		row, covers := page.row(y), mask.Pix[(y-margin.Y)*from.Y/size.Y*mask.Stride:]
		for x := max(margin.X, 0); x < min(margin.X+size.X, page.size.X); x++ {
			cover := int(covers[(x-margin.X)*from.X/size.X]) * warningContrast
			for i := x * page.channels; cover > 0 && i < x*page.channels+min(page.channels, 3); i++ {
				row[i] = uint8(int(row[i]) + (ink-int(row[i]))*cover/(255*255))
			}
		}
	}
}

// inkOf is black, or white for a page that is mostly dark, such as a blueprint.
func inkOf(page *bitmap) int {
	const sampled = 101 // one pixel in so many
	balance := 0
	for i := page.channels / 4; i < len(page.pix); i += sampled * page.channels { // grey, or green
		balance += int(page.pix[i]) - 128
	}
	if balance < 0 {
		return 255
	}
	return 0
}
