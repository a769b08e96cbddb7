package render

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"slices"
	"sync"
	"testing/fstest"

	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/gobolditalic"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/goregular"
)

// spareFonts is a folder in memory. PDFium's own fonts have no Cyrillic, so it would silently leave such
// text out of a PDF that does not embed its fonts. For a letter that it lacks, it looks in one called Arial.
var spareFonts = sync.OnceValue(func() fs.FS {
	folder := fstest.MapFS{}
	for style, ttf := range map[string][]byte{"Regular": goregular.TTF, "Bold": gobold.TTF, "Italic": goitalic.TTF, "Bold Italic": gobolditalic.TTF} {
		folder["usr/share/fonts/"+style+".ttf"] = &fstest.MapFile{Data: renamed(ttf, "Arial", style)}
	}
	return folder
})

// renamed gives a TrueType font a new table of names, in the Macintosh form that PDFium reads.
func renamed(ttf []byte, family, style string) []byte {
	var names []byte
	for _, field := range []int{
		0, 2, 30, // the format, the number of names, and where their text starts
		1, 0, 0, 1, len(family), 0,
		1, 0, 0, 2, len(style), len(family),
	} {
		names = binary.BigEndian.AppendUint16(names, uint16(field))
	}
	names = append(names, family+style...)
	font := slices.Concat(ttf, names)
	_, entry, _ := bytes.Cut(font, []byte("name")) // then come its checksum, place and length
	binary.BigEndian.PutUint32(entry[4:], uint32(len(ttf)))
	binary.BigEndian.PutUint32(entry[8:], uint32(len(names)))
	return font
}
