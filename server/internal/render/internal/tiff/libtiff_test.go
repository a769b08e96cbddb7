package tiff

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	xtiff "golang.org/x/image/tiff"
)

type tagList map[uint16][]uint32

// tiffOf makes a page of one strip.
func tiffOf(strip []byte, tags tagList) []byte {
	le, all := binary.LittleEndian, tagList{tagStripOffsets: {8}, tagStripSizes: {uint32(len(strip))}}
	maps.Copy(all, tags)
	out, entries := slices.Concat([]byte("II*\x00...."), strip, make([]byte, len(strip)%2)), le.AppendUint16(nil, uint16(len(all)))
	for _, tag := range slices.Sorted(maps.Keys(all)) {
		value := all[tag][0]
		if len(all[tag]) > 1 {
			value = uint32(len(out))
			out, _ = binary.Append(out, le, all[tag]) // they are of a fixed size
		}
		entries = le.AppendUint32(le.AppendUint32(le.AppendUint16(le.AppendUint16(entries, tag), 4), uint32(len(all[tag]))), value)
	}
	le.PutUint32(out[4:], uint32(len(out)))
	return le.AppendUint32(append(out, entries...), 0)
}

func described(width, height, bits, samples, model uint32, more tagList) tagList {
	tags := tagList{tagWidth: {width}, tagHeight: {height}, tagBits: {bits}, tagSamples: {samples}, tagPhotometric: {model}}
	maps.Copy(tags, more)
	return tags
}

// noise has runs, and rows that are much like the one above. Its sides are no multiple of a byte or a tile.
func noise(bits, samples, model uint32, more tagList) []byte {
	const width, height = 83, 45
	random, row := rand.New(rand.NewPCG(1, 2)), make([]byte, (width*bits*samples+7)/8)
	var strip []byte
	for range height {
		for range 1 + len(row)/8 {
			at := random.IntN(len(row))
			copy(row[at:], bytes.Repeat([]byte{byte(random.Uint32())}, 1+random.IntN(4)))
		}
		strip = append(strip, row...)
	}
	return tiffOf(strip, described(width, height, bits, samples, model, more))
}

// slopes suits JPEG, whose decoders spread colour over pixels each in their own way.
func slopes(samples, model uint32) []byte {
	var strip []byte
	for i := range 83 * 45 {
		x, y := i%83, i/83
		strip = append(strip, []byte{byte(2*x + y), byte(250 - 3*y), byte(40 + x), byte(y)}[:samples]...)
	}
	return tiffOf(strip, described(83, 45, 8, samples, model, nil))
}

// everyRun has a white and a black run of each length that has a code, and longer ones.
func everyRun(model uint32) []byte {
	const width = 5501
	var strip []byte
	for length := 0; length < 2750; length += 1 + length/64*63/max(length/64, 1) {
		row := make([]byte, (width+7)/8)
		for x := length; x < 2*length+1; x++ {
			row[x/8] |= 0x80 >> (x % 8)
		}
		strip = slices.Concat(strip, row, make([]byte, len(row)*(length%2)))
	}
	return tiffOf(strip, described(width, uint32(len(strip)/((width+7)/8)), 1, 1, model, nil))
}

func paletteOf(bits int, grey bool) tagList {
	var entries []uint32
	for i := range 3 << bits {
		if grey {
			i %= 1 << bits
		}
		entries = append(entries, uint32(i*i*37+i*101+9)%256*257)
	}
	return tagList{tagColourMap: entries}
}

// libtiff passes a file through one of its programs.
func libtiff(t *testing.T, content []byte, command string) []byte {
	t.Helper()
	words, dir := strings.Fields(command), t.TempDir()
	if _, err := exec.LookPath(words[0]); err != nil && os.Getenv("CI") == "" {
		t.Skip("libtiff's programs are not installed")
	}
	from, to := filepath.Join(dir, "from.tif"), filepath.Join(dir, "to.tif")
	if err := os.WriteFile(from, content, 0o600); err != nil {
		t.Fatal(err)
	}
	program := exec.Command(words[0], append(words[1:], filepath.Base(from), filepath.Base(to))...) // a comma in a path would mean a page
	program.Dir = dir
	if said, err := program.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, said)
	}
	made, err := os.ReadFile(to)
	if err != nil {
		t.Fatal(err)
	}
	return made
}

func sectionOf(content []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}

func firstPage(t *testing.T, content []byte) (*Page, error) {
	f, err := Open(t.Context(), sectionOf(content), 10)
	if err != nil {
		return nil, err
	}
	return f.Page(0, 8<<20)
}

func decode(t *testing.T, content []byte) (p *Page, pixels []byte, err error) {
	if p, err = firstPage(t, content); err != nil {
		return nil, nil, err
	}
	next := p.Rows(t.Context())
	for range p.Height {
		row, err := next()
		if err != nil {
			return nil, nil, err
		}
		pixels = append(pixels, row...)
	}
	return p, pixels, nil
}

// expectAsLibtiff compares every pixel of a file with libtiff's rendering of another, or of the same.
func expectAsLibtiff(t *testing.T, content, same []byte, tolerance int) {
	t.Helper()
	want, err := xtiff.Decode(bytes.NewReader(libtiff(t, same, "tiff2rgba -c none")))
	if err != nil {
		t.Fatal(err)
	}
	p, pixels, err := decode(t, content)
	if err != nil || image.Pt(p.Width, p.Height) != want.Bounds().Size() {
		t.Fatalf("got %v, or not the size %v", err, want.Bounds())
	}
	rendered := want.(*image.RGBA).Pix
	for i := range p.Width * p.Height {
		for c := range 3 {
			onWhite := min(int(rendered[4*i+c])+255-int(rendered[4*i+3]), 255)
			if got := int(pixels[i*p.Channels()+c%p.Channels()]); max(got-onWhite, onWhite-got) > tolerance {
				t.Fatalf("at %d, %d: got %d in channel %d, want %d", i%p.Width, i/p.Width, got, c, onWhite)
			}
		}
	}
}

func TestVariantsLookAsInLibtiff(t *testing.T) {
	lossless := []string{"-c none", "-c lzw -r 7", "-c zip -B -8", "-c packbits -f lsb2msb", "-c lzw -t -w 32 -l 16 -8"}
	faxes := []string{"-c g4 -r 1000", "-c g4 -r 7 -f lsb2msb -B", "-c g4 -t -w 1024 -l 16 -8", "-c g3:1d", "-c g3:1d:fill", "-c g3:2d -r 1000", "-c g3:2d:fill -r 7 -f lsb2msb"}
	deep := append([]string{"-c lzw:2", "-c zip:2 -B -t -w 16 -l 16"}, lossless...)
	planar := append([]string{"-p separate -c lzw:2 -r 7", "-p separate -t -w 32 -l 16"}, deep...)
	jpegs := []string{"-c jpeg -r 16", "-c jpeg:r -r 48 -8", "-c jpeg -t -w 32 -l 32"}
	for name, c := range map[string]struct {
		source    []byte
		ways      []string
		tolerance int
	}{
		"runs, white is zero":  {everyRun(whiteIsZero), faxes, 0},
		"runs, black is zero":  {everyRun(blackIsZero), faxes, 0},
		"1 bit, white is zero": {noise(1, 1, whiteIsZero, nil), slices.Concat(faxes, lossless), 0},
		"1 bit, black is zero": {noise(1, 1, blackIsZero, nil), slices.Concat(faxes, lossless), 0},
		"1 bit, palette":       {noise(1, 1, paletted, paletteOf(1, false)), slices.Concat(faxes[:1], lossless), 0},
		"2 bits":               {noise(2, 1, blackIsZero, nil), lossless, 0},
		"4 bits":               {noise(4, 1, blackIsZero, nil), lossless, 0},
		"4 bits, negative":     {noise(4, 1, whiteIsZero, nil), lossless, 0},
		"4 bits, grey palette": {noise(4, 1, paletted, paletteOf(4, true)), lossless, 0},
		"8 bits":               {noise(8, 1, whiteIsZero, nil), deep, 0},
		"8 bits, palette":      {noise(8, 1, paletted, paletteOf(8, false)), deep, 0},
		"16 bits":              {noise(16, 1, blackIsZero, nil), deep, 1},
		"RGB":                  {noise(8, 3, rgb, nil), planar, 0},
		"RGB of 16 bits":       {noise(16, 3, rgb, nil), deep, 1},
		"RGB, alpha":           {noise(8, 4, rgb, tagList{tagExtraSamples: {plainAlpha}}), planar, 1},
		"RGB, multiplied":      {noise(8, 4, rgb, tagList{tagExtraSamples: {multipliedAlpha}}), deep, 0},
		"CMYK":                 {noise(8, 4, inks, nil), planar, 0},
		"grey JPEG":            {slopes(1, blackIsZero), jpegs, 2},
		"negative JPEG":        {slopes(1, whiteIsZero), jpegs, 2},
		"RGB JPEG":             {slopes(3, rgb), []string{"-c jpeg:r -r 16", "-c jpeg:r -t -w 32 -l 32", "-c jpeg:r -p separate -r 16"}, 2},
		"YCbCr JPEG":           {slopes(3, rgb), jpegs, 12}, // libjpeg blends the halved colour between pixels, and Go repeats it
		"CMYK JPEG":            {slopes(4, inks), jpegs[1:2], 3},
	} {
		for _, way := range c.ways {
			t.Run(name+" "+way, func(t *testing.T) {
				t.Parallel()
				made, same := libtiff(t, c.source, "tiffcp "+way), c.source
				if strings.Contains(way, "jpeg") {
					same = made
				}
				expectAsLibtiff(t, made, same, c.tolerance)
			})
		}
	}
}

func TestOtherWritersFilesLookAsInLibtiff(t *testing.T) {
	for _, path := range samples(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			content, tolerance := read(t, path), 0
			if strings.Contains(path, "jpeg") {
				tolerance = 3
			}
			expectAsLibtiff(t, content, content, tolerance)
		})
	}
}

// libtiff reads these, but does not write them.
func TestOldCodingsLookAsInLibtiff(t *testing.T) {
	grey := &image.Gray{Pix: slopes(1, blackIsZero)[8:][:83*45], Stride: 83, Rect: image.Rect(0, 0, 83, 45)}
	var whole, backwards bytes.Buffer
	coder := lzw.NewWriter(&backwards, lzw.LSB, 8)
	_, err := coder.Write(grey.Pix)
	if err := errors.Join(err, coder.Close(), jpeg.Encode(&whole, grey, nil)); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string][]byte{
		"LZW":     tiffOf(backwards.Bytes(), described(83, 45, 8, 1, blackIsZero, tagList{tagCompression: {lempelZiv}})),
		"JPEG":    tiffOf(whole.Bytes(), described(83, 45, 8, 1, blackIsZero, tagList{tagCompression: {oldJPEG}, tagWholeJPEG: {8}, 514: {uint32(whole.Len())}})),
		"Huffman": faxOf(huffman, 2, "0111 10 1000 000000", "1000 11 1000"),
	} {
		t.Run(name, func(t *testing.T) { expectAsLibtiff(t, content, content, 2) })
	}
}

// faxOf makes a fax 8 pixels wide from its bits.
func faxOf(compression, height uint32, bits ...string) []byte {
	digits := strings.ReplaceAll(strings.Join(bits, ""), " ", "")
	strip := make([]byte, (len(digits)+7)/8)
	for i, digit := range []byte(digits) {
		strip[i/8] |= (digit - '0') << (7 - i%8)
	}
	return tiffOf(strip, described(8, height, 1, 1, whiteIsZero, tagList{tagCompression: {compression}}))
}
