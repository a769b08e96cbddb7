package example

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/png"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/vector"
)

const pixelsPerMillimetre = 6

// scan returns how much ink lies on each pixel.
func (s *sheet) scan() *image.Alpha {
	r := vector.NewRasterizer(int(s.width*pixelsPerMillimetre), int(s.height*pixelsPerMillimetre))
	for _, line := range s.strokes {
		for i := range line.points[1:] {
			traceSegment(r, line.points[i], line.points[i+1], line.width/2)
		}
	}
	for _, l := range s.letters {
		traceLetter(r, l)
	}
	ink := image.NewAlpha(r.Bounds())
	r.DrawOp = draw.Src
	r.Draw(ink, ink.Rect, image.Opaque, image.Point{})
	return ink
}

func (p point) pixel() (x, y float32) {
	return float32(p.x * pixelsPerMillimetre), float32(p.y * pixelsPerMillimetre)
}

func traceSegment(r *vector.Rasterizer, from, to point, half float64) {
	along, _ := from.towards(to)
	from, to, side := from.plus(along, -half), to.plus(along, half), along.left()
	r.MoveTo(from.plus(side, half).pixel())
	for _, corner := range []point{to.plus(side, half), to.plus(side, -half), from.plus(side, -half)} {
		r.LineTo(corner.pixel())
	}
	r.ClosePath()
}

func traceLetter(r *vector.Rasterizer, l letter) {
	outline, _ := lettering().LoadGlyph(nil, l.glyph, em, nil) // Only a damaged font fails.
	scale := l.size / float64(em)
	for _, segment := range outline {
		at := func(i int) (x, y float32) {
			return l.at.plus(l.along, float64(segment.Args[i].X)*scale).plus(l.along.left(), -float64(segment.Args[i].Y)*scale).pixel()
		}
		switch x, y := at(0); segment.Op {
		case sfnt.SegmentOpMoveTo:
			r.MoveTo(x, y)
		case sfnt.SegmentOpLineTo:
			r.LineTo(x, y)
		default: // TrueType has no cubic curves
			endX, endY := at(1)
			r.QuadTo(x, y, endX, endY)
		}
	}
}

func pngOf(s *sheet) []byte {
	shades := make(color.Palette, 256)
	for ink := range shades {
		shades[ink] = color.Gray{Y: uint8(255 - ink)}
	}
	ink := s.scan()
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	if err := encoder.Encode(&out, &image.Paletted{Pix: ink.Pix, Stride: ink.Stride, Rect: ink.Rect, Palette: shades}); err != nil {
		panic(err) // A write to memory does not fail.
	}
	return out.Bytes()
}

// tiffOf writes a bit a pixel, as a drawing scanner does. x/image can write only one page.
func tiffOf(sheets ...*sheet) []byte {
	const short, long = 3, 4
	le, out := binary.LittleEndian, []byte("II*\x00\x00\x00\x00\x00")
	for _, s := range sheets {
		ink := s.scan()
		size, start := ink.Rect.Size(), len(out)
		stride := (size.X + 7) / 8
		bits := make([]byte, (stride*size.Y+1)&^1) // a directory starts on an even byte
		for i, amount := range ink.Pix {
			if amount >= 100 {
				bits[i/size.X*stride+i%size.X/8] |= 0x80 >> (i % size.X % 8)
			}
		}
		out = append(out, bits...)
		le.PutUint32(out[start-4:], uint32(len(out)))
		entries := [][3]int{ // width, height, bits, no compression, 0 is white, then the one strip's start, rows and bytes
			{256, long, size.X}, {257, long, size.Y}, {258, short, 1}, {259, short, 1}, {262, short, 0},
			{273, long, start}, {278, long, size.Y}, {279, long, stride * size.Y},
		}
		out = le.AppendUint16(out, uint16(len(entries)))
		for _, e := range entries {
			out = le.AppendUint32(le.AppendUint32(le.AppendUint16(le.AppendUint16(out, uint16(e[0])), uint16(e[1])), 1), uint32(e[2]))
		}
		out = le.AppendUint32(out, 0)
	}
	return out
}
