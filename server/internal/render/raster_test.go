package render

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/jpeg"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var le, be = binary.LittleEndian, binary.BigEndian

func jpegOf(t *testing.T, p image.Image, exif []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := jpeg.Encode(&out, p, nil); err != nil {
		t.Fatal(err)
	}
	segment := be.AppendUint16([]byte{0xff, markerExif}, uint16(2+len(exifPrefix)+len(exif)))
	return slices.Concat(out.Bytes()[:2], segment, []byte(exifPrefix), exif, out.Bytes()[2:])
}

func TestPNGIsScaledOntoWhite(t *testing.T) {
	expectPages(t, pngOf(t, picture(look{40, 20, "rb #"})), look{400, 200, "rb.#"})
	expectPages(t, pngOf(t, picture(look{330, 440, "#..g"})), look{300, 400, "#..g"})
}

func TestJPEGIsTurnedAsItsEXIFSays(t *testing.T) {
	for turn, want := range []look{
		{400, 200, "rgb#"}, {400, 200, "rgb#"}, {400, 200, "gr#b"}, {400, 200, "#bgr"}, {400, 200, "b#rg"},
		{200, 400, "rbg#"}, {200, 400, "br#g"}, {200, 400, "#gbr"}, {200, 400, "g#rb"}, {400, 200, "rgb#"},
	} {
		exif := tiffOf(be, scan{tags: map[uint16]uint32{tagOrientation: uint32(turn)}})
		expectPages(t, jpegOf(t, picture(look{64, 32, "rgb#"}), exif), want)
	}
}

func TestNothingButPixelsIsPassedOn(t *testing.T) {
	encoded, err := New("", "").Page(t.Context(), sourceOf(jpegOf(t, picture(look{64, 32, "rgb#"}), []byte("the author"))), View{Number: 1, Size: MinSize}, petrov)
	if err != nil {
		t.Fatal(err)
	}
	for rest := encoded[8:]; len(rest) > 0; rest = rest[12+be.Uint32(rest):] {
		if kind := string(rest[4:8]); !slices.Contains([]string{"IHDR", "IDAT", "IEND"}, kind) {
			t.Errorf("the page has a chunk %s", kind)
		}
	}
}

func TestTIFFHasAllItsPages(t *testing.T) {
	// A run of 32 white and one of 32 black, 31 rows like the one above, and the end.
	group4 := "\x23\x60\xd5" + strings.Repeat("\xff", 7) + "\xf8\x00\x80\x08"
	for _, order := range []binary.AppendByteOrder{le, be} {
		expectPages(t, tiffOf(order,
			scan{"\x00\xff\xff\xff", nil},
			scan{"\x00\x00\x00\x00", map[uint16]uint32{tagSubfileType: 1}},
			scan{group4, map[uint16]uint32{256: 64, 257: 32, 258: 1, tagCompression: compressionGroup4, 262: 0}},
			scan{"\x00\xff\xff\xff", map[uint16]uint32{tagOrientation: 3}},
		), look{400, 400, "#..."}, look{400, 200, ".#.#"}, look{400, 400, "...#"})
	}
}

func TestFaxKeepsItsShape(t *testing.T) {
	const pixels, dpi200, dpi100 = "\x00\xff\xff\xff", "\xc8\x00\x00\x00\x01\x00\x00\x00", "\x64\x00\x00\x00\x01\x00\x00\x00"
	expectPages(t, tiffOf(le, scan{pixels + dpi200 + dpi100, map[uint16]uint32{tagXResolution: 12, tagYResolution: 20}}), look{200, 400, "#..."})
}

func TestHairlineSurvivesShrinking(t *testing.T) {
	source := &image.Gray{Pix: []uint8{255, 255, 255, 255, 0, 255, 255, 255, 255}, Stride: 9, Rect: image.Rect(0, 0, 9, 1)}
	page, err := resample(t.Context(), rowsOf(source), source.Rect.Max, image.Pt(2, 1))
	if want := []uint8{227, 227}; err != nil || !bytes.Equal(page.pix, want) {
		t.Errorf("got %v and %v, want %v", page, err, want)
	}
}

func TestBadImagesGiveTheirFault(t *testing.T) {
	small := picture(look{64, 32, "rgb#"})
	claiming := func(side uint32) []byte {
		content := pngOf(t, small)
		be.PutUint32(content[16:], side)
		be.PutUint32(content[20:], side)
		be.PutUint32(content[29:], crc32.ChecksumIEEE(content[12:29]))
		return content
	}
	progressive := jpegOf(t, small, nil)
	frame := bytes.Index(progressive, []byte{0xff, markerBaseline})
	progressive[frame+1] = 0xc2
	copy(progressive[frame+5:], "\x27\x10\x27\x10") // 10,000 by 10,000
	looping := tiffOf(le, scan{"abcd", nil}, scan{"abcd", nil})
	copy(looping[len(looping)-4:], looping[4:8])
	tagged := func(tags map[uint16]uint32) []byte { return tiffOf(le, scan{"abcd", tags}) }

	expectFault(t, "a PNG of too many pixels", claiming(100_000), ErrTooLarge)
	expectFault(t, "a PNG of too many bytes", claiming(17_000), ErrTooLarge)
	expectFault(t, "a progressive JPEG of too many bytes", progressive, ErrTooLarge)
	expectFault(t, "a TIFF of too many pixels", tagged(map[uint16]uint32{256: 100_000, 257: 100_000}), ErrTooLarge)
	expectFault(t, "a TIFF with too large a JPEG", tagged(map[uint16]uint32{256: 34_000, 257: 34_000, tagCompression: 7}), ErrTooLarge)
	expectFault(t, "a TIFF of too many pages", tiffOf(le, make([]scan, maxPages+1)...), ErrTooLarge)
	expectFault(t, "a TIFF whose pages loop", looping, ErrDamaged)
	expectFault(t, "a TIFF with no pages", tiffOf(le), ErrDamaged)
	expectFault(t, "a TIFF with JPEG 2000 inside", tagged(map[uint16]uint32{tagCompression: 34712}), ErrFormat)
	arithmetic := jpegOf(t, small, nil)
	arithmetic[frame+1] = 0xc9
	expectFault(t, "an arithmetic JPEG", arithmetic, ErrFormat)
	for name, whole := range map[string][]byte{"PNG": pngOf(t, small), "JPEG": jpegOf(t, small, nil), "TIFF": tagged(nil)} {
		expectFault(t, "half a "+name, whole[:len(whole)/2], ErrDamaged)
	}
}

func TestPageIsTurnedClockwise(t *testing.T) {
	for quarters, want := range []look{{400, 200, "rgb#"}, {200, 400, "br#g"}, {400, 200, "#bgr"}, {200, 400, "g#rb"}} {
		if got := lookOf(viewOf(t, New("", ""), sourceOf(pngOf(t, picture(look{64, 32, "rgb#"}))), View{1, MinSize, quarters}, petrov)); got != want {
			t.Errorf("by %d quarters: got %v, want %v", quarters, got, want)
		}
	}
}

func TestA0At600DPIIsNeverWholeInMemory(t *testing.T) {
	const width, height = 28087, 19866
	// The first row is 14,080 white pixels and then black ones, and every other row is like the one above.
	longest := strings.Repeat("000000011111", 5)
	bits := "001" + longest + "011011001" + "00110101" + longest + "0000001110111" + "000011010111" + strings.Repeat("11", height)
	strip := make([]byte, len(bits)/8+1)
	for i, bit := range []byte(bits) {
		strip[i/8] |= (bit - '0') << (7 - i%8)
	}
	content := tiffOf(le, scan{string(strip), map[uint16]uint32{256: width, 257: height, 258: 1, tagCompression: compressionGroup4, 262: 0}})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got := lookOf(pageOf(t, content, 1, petrov))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; got != (look{400, 283, ".#.#"}) || used > width*height/8 {
		t.Errorf("got %v with %d bytes", got, used)
	}
}
