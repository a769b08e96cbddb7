// Package scan makes black and white scans of an A0 sheet that is full of the smallest lettering of GOST 2.304.
package scan

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"image"
	"slices"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// In millimetres.
const (
	width, height         = 1189, 841
	cellWidth, cellHeight = 90, 40
	capitals              = 2.5
	inch                  = 25.4
)

// A Sheet is its pixels, a bit each with white as 1, packed with zlib.
type Sheet struct {
	size   image.Point
	packed []byte
}

// A0 lies on its longer side.
func A0(dpi int) Sheet {
	pixels := func(millimetres float64) int { return int(millimetres*float64(dpi)/inch + 0.5) }
	// Nothing here can fail: the font is built in, and the rest is in memory.
	italic, _ := opentype.Parse(goitalic.TTF)
	face, _ := opentype.NewFace(italic, &opentype.FaceOptions{Size: capitals / 0.72 * 72 / inch, DPI: float64(dpi)})
	cell := image.NewAlpha(image.Rect(0, 0, pixels(cellWidth)/8*8, pixels(cellHeight)))
	pen := font.Drawer{Dst: cell, Src: image.Opaque, Face: face}
	for i, line := range []string{"1. Размеры для справок: 38,65; 80,93; R16.", "2. Шероховатость Ra 6,3. H14, h14, ±IT14/2.", "АБВГ.436234.001 СБ  Инв. № 10406"} {
		pen.Dot = fixed.P(pixels(4), pixels(float64(10+6*i)))
		pen.DrawString(line)
	}
	s := Sheet{size: image.Pt(pixels(width), pixels(height))}
	var out bytes.Buffer
	packer, _ := zlib.NewWriterLevel(&out, zlib.BestSpeed)
	for y := range s.size.Y {
		part := make([]byte, cell.Stride/8)
		for x, ink := range cell.Pix[y%cell.Rect.Dy()*cell.Stride:][:cell.Stride] {
			if isRule := min(x, y%cell.Rect.Dy()) < pixels(0.3); ink < 128 && !isRule {
				part[x/8] |= 0x80 >> (x % 8)
			}
		}
		_, _ = packer.Write(bytes.Repeat(part, width/cellWidth+1)[:(s.size.X+7)/8])
	}
	_ = packer.Close()
	s.packed = out.Bytes()
	return s
}

// TIFF has one strip.
func (s Sheet) TIFF() []byte {
	le := binary.LittleEndian
	const tags, long = 7, 4
	out := le.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), tags)
	for _, tag := range [tags][2]int{{256, s.size.X}, {257, s.size.Y}, {258, 1}, {259, 8}, {262, 1}, {273, len(out) + 12*tags + 4}, {279, len(s.packed)}} {
		out = le.AppendUint32(le.AppendUint32(le.AppendUint16(le.AppendUint16(out, uint16(tag[0])), long), 1), uint32(tag[1]))
	}
	return slices.Concat(out, make([]byte, 4), s.packed)
}

// PDF leaves out the cross-reference table, which readers rebuild.
func (s Sheet) PDF() []byte {
	box := fmt.Sprintf("%.0f 0 0 %.0f", width*72/inch, height*72/inch)
	content := box + " 0 0 cm /I Do"
	return fmt.Appendf(nil, `%%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 %.0f %.0f]/Resources<</XObject<</I 5 0 R>>>>/Contents 4 0 R>> endobj
4 0 obj <</Length %d>> stream
%s
endstream endobj
5 0 obj <</Subtype/Image/Width %d/Height %d/BitsPerComponent 1/ColorSpace/DeviceGray/Filter/FlateDecode/Length %d>> stream
%s
endstream endobj
trailer <</Root 1 0 R>>
%%%%EOF
`, width*72/inch, height*72/inch, len(content), content, s.size.X, s.size.Y, len(s.packed), s.packed)
}
