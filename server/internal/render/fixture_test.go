package render

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"maps"
	"slices"
	"testing"
	"time"
)

var petrov = Mark{Login: "petrov", Time: time.Date(2026, time.June, 1, 9, 30, 0, 0, time.UTC)}

func fileOf(content []byte) File {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}

func sourceOf(content []byte) Source { return Source{fileOf(content), string(content)} }

func oneAtATime(work time.Duration) *Renderer {
	r := New("", "")
	r.drawing, r.work = newQueue(1), work
	return r
}

func pageOf(t *testing.T, content []byte, number int, mark Mark) image.Image {
	t.Helper()
	return viewOf(t, New("", ""), sourceOf(content), View{Number: number, Size: MinSize}, mark)
}

func viewOf(t *testing.T, r *Renderer, source Source, view View, mark Mark) image.Image {
	t.Helper()
	encoded, err := r.Page(t.Context(), source, view, mark)
	if err != nil {
		t.Fatal(err)
	}
	page, err := png.Decode(bytes.NewReader(encoded))
	if err != nil {
		t.Fatal(err)
	}
	return page
}

// A look is a page's size, and the colour in the middle of each quarter, in reading order.
type look struct {
	width, height int
	quarters      string
}

// colours are in the order of the bits red, green, blue.
const colours = "#bgcrmy."

func lookOf(page image.Image) look {
	l := look{width: page.Bounds().Dx(), height: page.Bounds().Dy()}
	for i := range 4 {
		r, g, b, _ := page.At(l.width*(1+i%2*2)/4, l.height*(1+i/2*2)/4).RGBA()
		l.quarters += string(colours[r>>15<<2|g>>15<<1|b>>15])
	}
	return l
}

func expectPages(t *testing.T, content []byte, want ...look) {
	t.Helper()
	expectCount(t, content, len(want))
	for i := range want {
		if got := lookOf(pageOf(t, content, i+1, petrov)); got != want[i] {
			t.Errorf("page %d is %v, want %v", i+1, got, want[i])
		}
	}
}

func expectCount(t *testing.T, content []byte, want int) {
	t.Helper()
	if got, err := New("", "").Count(t.Context(), sourceOf(content)); got != want || err != nil {
		t.Fatalf("got %d pages and %v, want %d", got, err, want)
	}
	if _, err := New("", "").Page(t.Context(), sourceOf(content), View{Number: want + 1, Size: MinSize}, petrov); !errors.Is(err, ErrNoPage) {
		t.Errorf("past the last page: got %v", err)
	}
}

func expectFault(t *testing.T, name string, content []byte, want Fault) {
	t.Helper()
	if _, err := New("", "").Page(t.Context(), sourceOf(content), View{Number: 1, Size: MinSize}, petrov); !errors.Is(err, want) {
		t.Errorf("%s: got %v, want %v", name, err, want)
	}
}

// picture paints a look, in which any other letter is clear.
func picture(l look) image.Image {
	p := image.NewNRGBA(image.Rect(0, 0, l.width, l.height))
	for i, letter := range []byte(l.quarters) {
		if bits := bytes.IndexByte([]byte(colours), letter); bits >= 0 {
			quarter := image.Rect(0, 0, l.width/2, l.height/2).Add(image.Pt(i%2*l.width/2, i/2*l.height/2))
			paint := color.NRGBA{uint8(bits >> 2 * 255), uint8(bits >> 1 & 1 * 255), uint8(bits & 1 * 255), 255}
			draw.Draw(p, quarter, image.NewUniform(paint), image.Point{}, draw.Src)
		}
	}
	return p
}

func pngOf(t *testing.T, p image.Image) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := png.Encode(&out, p); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

const (
	tagSubfileType, tagCompression, tagOrientation, tagXResolution, tagYResolution = 254, 259, 274, 282, 283

	typeLong, typeRational, compressionGroup4 = 4, 5, 4
)

// A scan is a TIFF page of one strip. Its tags are laid over those of an 8-bit grey image, 2 by 2.
type scan struct {
	strip string
	tags  map[uint16]uint32
}

func tiffOf(order binary.AppendByteOrder, scans ...scan) []byte {
	out := order.AppendUint16(order.AppendUint16(nil, 0), 42)
	copy(out, map[bool]string{true: "MM", false: "II"}[order == binary.BigEndian])
	for _, s := range scans {
		start := uint32(len(out) + 4)
		tags := map[uint16]uint32{256: 2, 257: 2, 258: 8, 262: 1, 273: start, 279: uint32(len(s.strip))}
		maps.Copy(tags, s.tags)
		out = append(order.AppendUint32(out, start+uint32(len(s.strip))), s.strip...)
		out = order.AppendUint16(out, uint16(len(tags)))
		for _, tag := range slices.Sorted(maps.Keys(tags)) {
			kind := uint16(typeLong)
			if tag == tagXResolution || tag == tagYResolution {
				kind = typeRational
			}
			out = order.AppendUint32(order.AppendUint32(order.AppendUint16(order.AppendUint16(out, tag), kind), 1), tags[tag])
		}
	}
	return order.AppendUint32(out, 0)
}
