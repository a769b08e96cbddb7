package render

import (
	"bytes"
	"errors"
	"image"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

var errStoreDown = errors.New("the store is down")

// A failingFile answers so many reads.
type failingFile struct {
	content []byte
	left    int
}

func (f *failingFile) ReadAt(to []byte, at int64) (int, error) {
	if f.left--; f.left < 0 {
		return 0, errStoreDown
	}
	return bytes.NewReader(f.content).ReadAt(to, at)
}

func TestAFailedReadIsNeitherDamageNorKept(t *testing.T) {
	noise := image.NewGray(image.Rect(0, 0, 100, 100))
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise.Pix) // it never fails
	for name, content := range map[string][]byte{
		"PNG":  pngOf(t, noise),
		"TIFF": tiffOf(le, scan{"\x00\xff\xff\xff", nil}),
		"PDF":  pdfOf("", leaf{"/MediaBox[0 0 200 200]", strings.Repeat(" ", 2000) + "0 100 100 100 re f"}),
		"text": []byte(strings.Repeat("a line\n", 1000)),
	} {
		view := View{1, MinSize, 0}
		want := viewOf(t, New("", ""), sourceOf(content), view, petrov)
		for reads := 0; ; reads++ {
			r, file := keeping(t), &failingFile{content, reads}
			_, err := r.Page(t.Context(), Source{io.NewSectionReader(file, 0, int64(len(content))), "one"}, view, petrov)
			if file.left >= 0 {
				break
			} else if !errors.Is(err, errStoreDown) {
				t.Errorf("%s, after %d reads: got %v", name, reads, err)
			}
			if !reflect.DeepEqual(viewOf(t, r, Source{fileOf(content), "one"}, view, petrov), want) {
				t.Errorf("%s, after %d reads: a wrong page was kept", name, reads)
			}
		}
	}
}
