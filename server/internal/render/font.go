package render

import (
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/opentype"
)

// mono has Cyrillic, Greek and box drawing, and tells l, 1 and I apart in a login.
var mono = sync.OnceValue(func() *opentype.Font {
	parsed, err := opentype.Parse(gomono.TTF)
	if err != nil {
		panic(err) // the font is built in
	}
	return parsed
})

// newFace returns a face for one goroutine.
func newFace(pixels float64) font.Face {
	face, _ := opentype.NewFace(mono(), &opentype.FaceOptions{Size: pixels, DPI: 72}) // it never fails
	return face
}
