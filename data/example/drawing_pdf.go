package example

import (
	"bytes"
	"fmt"

	"golang.org/x/image/font/gofont/goitalic"
)

const pointsPerMillimetre = 72 / 25.4

func pdfOf(sheets ...*sheet) []byte {
	objects := []string{ // numbered from 1
		"<</Type/Catalog/Pages 2 0 R>>",
		"",
		"<</Type/Font/Subtype/Type0/BaseFont/GoItalic/Encoding/Identity-H/DescendantFonts[4 0 R]>>",
		"<</Type/Font/Subtype/CIDFontType2/BaseFont/GoItalic/CIDToGIDMap/Identity/FontDescriptor 5 0 R" +
			"/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>>>",
		"<</Type/FontDescriptor/FontName/GoItalic/Flags 68/FontBBox[-250 -270 1150 1120]/ItalicAngle -11" +
			"/Ascent 945/Descent -211/CapHeight 723/StemV 80/FontFile2 6 0 R>>",
		pdfStream(goitalic.TTF),
	}
	kids := ""
	for _, s := range sheets {
		objects = append(objects, pdfStream(s.pdfContent()), fmt.Sprintf(
			"<</Type/Page/Parent 2 0 R/MediaBox[0 0 %.2f %.2f]/Resources<</Font<</F 3 0 R>>>>/Contents %d 0 R>>",
			s.width*pointsPerMillimetre, s.height*pointsPerMillimetre, len(objects)+1))
		kids += fmt.Sprintf("%d 0 R ", len(objects))
	}
	objects[1] = fmt.Sprintf("<</Type/Pages/Kids[%s]/Count %d>>", kids, len(sheets))

	out := bytes.NewBufferString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	table := fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", out.Len())
		fmt.Fprintf(out, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(out, "%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, out.Len())
	return out.Bytes()
}

func pdfStream(content []byte) string {
	return fmt.Sprintf("<</Length %d>>\nstream\n%s\nendstream", len(content), content)
}

func (s *sheet) pdfContent() []byte {
	out := fmt.Appendf(nil, "%f 0 0 -%[1]f 0 %.2f cm 1 J 1 j\n", pointsPerMillimetre, s.height*pointsPerMillimetre)
	for _, line := range s.strokes {
		out = fmt.Appendf(out, "%g w %.2f %.2f m", line.width, line.points[0].x, line.points[0].y)
		for _, p := range line.points[1:] {
			out = fmt.Appendf(out, " %.2f %.2f l", p.x, p.y)
		}
		out = append(out, " S\n"...)
	}
	for _, l := range s.letters {
		up := l.along.left()
		out = fmt.Appendf(out, "BT /F %.2f Tf %.3f %.3f %.3f %.3f %.2f %.2f Tm <%04x> Tj ET\n", l.size, l.along.x, l.along.y, up.x, up.y, l.at.x, l.at.y, l.glyph)
	}
	return out
}
