package example

import (
	"math"
	"strconv"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// Line widths.
const thick, thin = 0.6, 0.25

// A sheet is measured in millimetres from its top left corner.
type sheet struct {
	width, height float64
	strokes       []stroke
	letters       []letter
}

type point struct{ x, y float64 }

type stroke struct {
	width  float64
	points []point
}

// A letter stands on its baseline, which runs along a unit vector.
type letter struct {
	glyph     sfnt.GlyphIndex
	at, along point
	size      float64
}

// em is the size at which glyphs are measured.
var em = fixed.I(1024)

var lettering = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(goitalic.TTF)
	if err != nil {
		panic(err) // The font is built in.
	}
	return parsed
})

var rightwards, upwards = point{1, 0}, point{0, -1}

func (p point) plus(direction point, length float64) point {
	return point{p.x + direction.x*length, p.y + direction.y*length}
}

// left is the direction a quarter turn anticlockwise.
func (p point) left() point { return point{p.y, -p.x} }

func (p point) towards(q point) (direction point, distance float64) {
	distance = math.Hypot(q.x-p.x, q.y-p.y)
	return point{(q.x - p.x) / distance, (q.y - p.y) / distance}, distance
}

func (s *sheet) line(width float64, points ...point) {
	s.strokes = append(s.strokes, stroke{width, points})
}

func (s *sheet) box(width, x, y, w, h float64) {
	s.line(width, point{x, y}, point{x + w, y}, point{x + w, y + h}, point{x, y + h}, point{x, y})
}

func (s *sheet) circle(centre point, radius float64) {
	points := make([]point, 24+2*int(radius))
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(points)-1))
		points[i] = centre.plus(point{cos, sin}, radius)
	}
	s.line(thick, points...)
}

func (s *sheet) hole(centre point, radius float64) {
	s.circle(centre, radius)
	for _, direction := range []point{rightwards, upwards} {
		s.line(thin, centre.plus(direction, -radius-2), centre.plus(direction, radius+2))
	}
}

func (s *sheet) axis(from, to point) {
	direction, length := from.towards(to)
	for at := 0.0; at < length; at += 16 {
		s.line(thin, from.plus(direction, at), from.plus(direction, min(at+12, length)))
		if at+15 < length {
			s.line(thin, from.plus(direction, at+13.5), from.plus(direction, at+14.5))
		}
	}
}

// cut draws a box in section.
func (s *sheet) cut(x, y, w, h float64) {
	s.box(thick, x, y, w, h)
	for d := 2.0; d < w+h; d += 3.5 {
		s.line(thin, point{x + max(d-h, 0), y + min(d, h)}, point{x + min(d, w), y + max(d-w, 0)})
	}
}

// dimension measures between two points, on a line that is offset to the left of the way between them.
func (s *sheet) dimension(from, to point, offset float64, text string) {
	along, length := from.towards(to)
	side := along.left()
	for end, inwards := range []float64{1, -1} {
		foot := []point{from, to}[end]
		tip := foot.plus(side, offset)
		s.line(thin, foot, tip.plus(side, math.Copysign(2, offset)))
		tail := tip.plus(along, 3.5*inwards)
		s.line(0.35, tail.plus(side, 0.5), tip, tail.plus(side, -0.5))
	}
	s.line(thin, from.plus(side, offset), to.plus(side, offset))
	s.writeAlong(from.plus(side, offset+1).plus(along, (length-measure(text)*4.5)/2), along, 4.5, text)
}

// position ties a number on a shelf to a part.
func (s *sheet) position(number int, part, shelf point) {
	s.circle(part, 0.3)
	s.line(thin, part, shelf, shelf.plus(rightwards, 10))
	s.centre(shelf.x, shelf.y-8, 10, 8, 7, strconv.Itoa(number))
}

func (s *sheet) write(x, y, size float64, text string) {
	s.writeAlong(point{x, y}, rightwards, size, text)
}

// centre writes in the middle of a box, smaller if it must.
func (s *sheet) centre(x, y, w, h, size float64, text string) {
	size = min(size, (w-1)/measure(text))
	s.write(x+(w-size*measure(text))/2, y+h/2+size*0.35, size, text)
}

func (s *sheet) writeAlong(at, along point, size float64, text string) {
	for _, r := range text {
		glyph, advance := glyphOf(r)
		s.letters = append(s.letters, letter{glyph, at, along, size})
		at = at.plus(along, advance*size)
	}
}

// measure gives a text's length at size 1.
func measure(text string) (length float64) {
	for _, r := range text {
		_, advance := glyphOf(r)
		length += advance
	}
	return length
}

func glyphOf(r rune) (glyph sfnt.GlyphIndex, advance float64) {
	glyph, _ = lettering().GlyphIndex(nil, r) // Only a damaged font fails.
	width, _ := lettering().GlyphAdvance(nil, glyph, em, font.HintingNone)
	return glyph, float64(width) / float64(em)
}
