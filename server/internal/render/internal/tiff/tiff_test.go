package tiff

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func samples(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.tif*")
	if err != nil || paths == nil {
		t.Fatalf("there are no samples: %v", err)
	}
	return paths
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestWhiteSheetsAreWhite(t *testing.T) {
	for _, kind := range []string{"bigtiff", "g3-2d", "g4-black-is-zero", "jpeg"} {
		p, pixels, err := decode(t, read(t, "testdata/white-sheet-"+kind+".tif"))
		if err != nil {
			t.Fatalf("%s: %v", kind, err)
		}
		if middle := pixels[(p.Height/2*p.Width+p.Width/2)*p.Channels()]; pixels[0] < 250 || middle < 250 {
			t.Errorf("%s: the corner is %d and the middle %d", kind, pixels[0], middle)
		}
	}
}

func TestFaxSurvivesWhatFaxesDo(t *testing.T) {
	const end, row, garbled = "000000000001", "0111 10 1000", "0111 000000001"
	for name, c := range map[string]struct {
		content []byte
		want    string // or nothing, if it is damaged
	}{
		"a garbled row":      {faxOf(group3, 3, end, row, end, garbled, end, row), "..###... ........ ..###..."},
		"many garbled rows":  {faxOf(group3, 3, end, garbled, end, garbled, end, row), ""},
		"no ends of lines":   {faxOf(group3, 2, row, row), "..###... ..###..."},
		"a row too long":     {faxOf(group3, 2, end, "0111 00011", end, row), "..###### ..###..."},
		"Group 3 ends early": {faxOf(group3, 3, end, row, strings.Repeat(end, 6)), "..###... ........ ........"},
		"Group 4 ends early": {faxOf(group4, 3, "001 0111 10 1", "111", end, end), "..###... ..###... ........"},
		"Group 3 is cut off": {faxOf(group3, 2, end, row), ""},
		"Group 4 is cut off": {faxOf(group4, 3, "001 0111 10 1", "111"), ""},
	} {
		_, pixels, err := decode(t, c.content)
		if got := strings.NewReplacer("\xff", ".", "\x00", "#").Replace(string(pixels)); got != strings.ReplaceAll(c.want, " ", "") {
			t.Errorf("%s: got %q and %v, want %q", name, got, err, c.want)
		}
	}
}

func TestUnsupportedIsNamedAndNotCalledDamaged(t *testing.T) {
	expect := func(t *testing.T, content []byte, phrase string) {
		t.Helper()
		_, _, err := decode(t, content)
		if why, ok := errors.AsType[Unsupported](err); !ok || !strings.Contains(why.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	expect(t, noise(8, 1, blackIsZero, tagList{tagCompression: {12345}}), "12345")
	expect(t, noise(8, 1, blackIsZero, tagList{tagCompression: {oldJPEG}}), "TIFF 6.0")
	expect(t, tiffOf([]byte{0b00000011, 0b11000000, 0}, described(8, 1, 1, 1, 0, tagList{tagCompression: {group4}, tagGroup4Options: {2}})), "uncompressed")
	for _, content := range [][]byte{
		noise(12, 1, blackIsZero, nil), noise(32, 1, blackIsZero, tagList{tagSampleFormat: {3}}), noise(8, 3, 8, nil), noise(8, 3, yCbCr, nil),
		noise(8, 3, rgb, tagList{tagBits: {5, 6, 5}}),
	} {
		expect(t, content, "colours")
	}
	for way, name := range map[string]string{"zstd": "Zstandard", "lzma": "LZMA"} {
		t.Run(way, func(t *testing.T) { expect(t, libtiff(t, noise(1, 1, whiteIsZero, nil), "tiffcp -c "+way), name) })
	}
}

func TestLimitsAreCheckedBeforeDecoding(t *testing.T) {
	for name, tags := range map[string]tagList{
		"a side":       described(maxSide+1, 1, 1, 1, 0, nil),
		"pixels":       described(40_000, 40_000, 1, 1, 0, nil),
		"tiles across": described(maxSide, 16, 1, 1, 0, tagList{tagTileWidth: {16}, tagTileHeight: {16}}),
		"a JPEG strip": described(4000, 4000, 8, 1, 0, tagList{tagCompression: {newJPEG}}),
	} {
		if _, err := firstPage(t, tiffOf(nil, tags)); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzPage(f *testing.F) {
	for _, path := range samples(f) {
		f.Add(read(f, path))
	}
	f.Add(noise(4, 1, paletted, paletteOf(4, false)))
	f.Add(noise(1, 4, rgb, tagList{tagCompression: {packBits}, tagExtraSamples: {plainAlpha}, tagPlanar: {1}, tagTileWidth: {96}, tagTileHeight: {48}}))
	f.Add(faxOf(group4, 2, "001 0111 10 1", "011 010 1"))
	f.Add(faxOf(huffman, 1, "0111 10 1000"))
	f.Fuzz(func(t *testing.T, content []byte) {
		Orientation(sectionOf(content))
		p, err := firstPage(t, content)
		if err != nil {
			return
		}
		next := p.Rows(t.Context())
		for range min(p.Height, 1+200_000/p.Width) {
			if row, err := next(); err != nil {
				return
			} else if len(row) != p.Width*p.Channels() {
				t.Fatalf("a row of %d pixels has %d bytes", p.Width, len(row))
			}
		}
	})
}
