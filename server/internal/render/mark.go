package render

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strings"
	"time"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/math/f64"
	"golang.org/x/image/math/fixed"
)

const (
	markContrast = 56            // of 255
	markSlope    = math.Pi / 7.5 // drawings have few lines at this angle
	markColumns  = 24
)

// A Mark says who looked at a page, and when.
type Mark struct {
	Login string
	Time  time.Time
	// Warning says across the page that it is not the one to work by. It may have several lines.
	Warning string
}

// letterSize grows slower than the page, so that a screenful of a zoomed page still holds whole marks.
func letterSize(page *bitmap) float64 {
	return 0.55 * math.Sqrt(float64(max(page.size.X, page.size.Y)))
}

func (m Mark) stamp(page *bitmap) {
	face := newFace(letterSize(page))
	if m.Warning == "" {
		lay(page, slant(write(face, m.lines(face))))
		return
	}
	warning := strings.Split(m.Warning, "\n")
	lay(page, slant(write(face, slices.Concat(warning, m.lines(face))))) // for a reader who has zoomed in
	warn(page, warning)
}

// lay lays a mask like bricks, with one in the very middle.
func lay(page *bitmap, mask *image.Alpha) {
	size := mask.Rect.Size()
	step, middle := image.Pt(size.X*3/2, size.Y*5/4), page.size.Sub(size).Div(2)
	rows, columns := middle.Y/step.Y+1, middle.X/step.X+2
	for row := -rows; row <= rows; row++ {
		for column := -columns; column <= columns; column++ {
			shade(page, mask, middle.Add(image.Pt(column*step.X+row%2*step.X/2, row*step.Y)))
		}
	}
}

func (m Mark) lines(face font.Face) (lines []string) {
	var login strings.Builder
	for _, r := range m.Login {
		if _, drawn := face.GlyphAdvance(r); drawn {
			login.WriteRune(r)
		} else {
			fmt.Fprintf(&login, "<%X>", r) // a row of boxes would name nobody
		}
	}
	for line := range slices.Chunk([]rune(login.String()), markColumns) {
		lines = append(lines, string(line))
	}
	return append(lines, m.Time.Format("2006-01-02 15:04:05 Z07:00"))
}

func write(face font.Face, lines []string) *image.Alpha {
	metrics, width := face.Metrics(), fixed.I(0)
	for _, line := range lines {
		width = max(width, font.MeasureString(face, line))
	}
	mask := image.NewAlpha(image.Rect(0, 0, width.Ceil(), len(lines)*metrics.Height.Ceil()))
	pen := font.Drawer{Dst: mask, Src: image.Opaque, Face: face}
	for i, line := range lines {
		pen.Dot = fixed.Point26_6{X: (width - font.MeasureString(face, line)) / 2, Y: metrics.Ascent + metrics.Height.Mul(fixed.I(i))}
		pen.DrawString(line)
	}
	return mask
}

func slant(level *image.Alpha) *image.Alpha {
	sin, cos := math.Sincos(markSlope)
	w, h := float64(level.Rect.Dx()), float64(level.Rect.Dy())
	slanted := image.NewAlpha(image.Rect(0, 0, int(w*cos+h*sin)+1, int(w*sin+h*cos)+1))
	draw.CatmullRom.Transform(slanted, f64.Aff3{cos, sin, 0, -sin, cos, w * sin}, level, level.Rect, draw.Src, nil)
	return slanted
}

// shade darkens what is light and lightens what is dark, so the mark shows on any page and hides no line.
func shade(page *bitmap, mask *image.Alpha, at image.Point) {
	area := mask.Rect.Add(at).Intersect(image.Rectangle{Max: page.size})
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := page.row(y)[area.Min.X*page.channels:]
		for x, cover := range mask.Pix[mask.PixOffset(area.Min.X-at.X, y-at.Y):][:area.Dx()] {
			if cover == 0 {
				continue
			}
			p, shift := row[x*page.channels:][:min(page.channels, 3)], int(cover)*markContrast/255
			if 3*int(p[0])+6*int(p[len(p)/2])+int(p[len(p)-1]) >= 10*128 {
				shift = -shift
			}
			for i := range p {
				p[i] = uint8(min(max(int(p[i])+shift, 0), 255))
			}
		}
	}
}
