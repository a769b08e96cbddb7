package render

import (
	"bytes"
	"container/list"
	"context"
	"image"
	"io"
	"math/rand/v2"
	"os"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"
)

func keeping(t *testing.T) *Renderer {
	r := New(t.TempDir(), "")
	t.Cleanup(r.Close)
	return r
}

// Each pair has two contents under one name, so the page shows which of them was drawn.
func TestLaterZoomOrReaderDoesNotDrawAgain(t *testing.T) {
	const a1 = "/MediaBox[0 0 2384 200]"
	for name, pair := range map[string][2][]byte{
		"PNG":  {pngOf(t, picture(look{64, 32, "#..."})), pngOf(t, picture(look{64, 32, "...#"}))},
		"TIFF": {tiffOf(le, scan{"\x00\xff\xff\xff", nil}), tiffOf(le, scan{"\xff\xff\xff\x00", nil})},
		"PDF":  {pdfOf("", leaf{a1, "0 100 1192 100 re f"}), pdfOf("", leaf{a1, ""})},
	} {
		r, ivanov := keeping(t), Mark{Login: "ivanov", Time: petrov.Time}
		first, second := Source{fileOf(pair[0]), "one"}, Source{fileOf(pair[1]), "one"}
		viewOf(t, r, first, View{1, MinSize, 0}, Mark{"sidorov", petrov.Time, "ANNULLED"})
		for _, view := range []View{{1, MinSize, 0}, {1, 1700, 0}, {1, 1700, 1}, {1, MinSize, 0}} {
			if !reflect.DeepEqual(viewOf(t, r, second, view, ivanov), viewOf(t, New("", ""), first, view, ivanov)) {
				t.Errorf("%s, %v: it is not the kept page with this reader's mark alone", name, view)
			}
		}
		if second.Name = "another"; reflect.DeepEqual(viewOf(t, r, second, View{1, MinSize, 0}, ivanov), viewOf(t, r, first, View{1, MinSize, 0}, ivanov)) {
			t.Errorf("%s: another file got the same page", name)
		}
		if names, err := os.ReadDir(r.shelf.dir); len(names) > 0 && os.PathSeparator == '/' || err != nil {
			t.Errorf("an unmarked page has a path: %v, %v", names, err)
		}
	}
}

// endReads counts the reads of a file's last byte.
type endReads struct {
	content []byte
	count   atomic.Int64
}

func (e *endReads) ReadAt(to []byte, at int64) (int, error) {
	if int(at)+len(to) >= len(e.content) {
		e.count.Add(1)
	}
	return bytes.NewReader(e.content).ReadAt(to, at)
}

func TestReadersAtOnceShareOneDrawing(t *testing.T) {
	noise := image.NewGray(image.Rect(0, 0, 600, 600))
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise.Pix) // it never fails
	r, file := keeping(t), &endReads{content: pngOf(t, noise)}
	r.drawing = newQueue(4)
	var readers sync.WaitGroup
	for i := range 4 {
		readers.Go(func() {
			if _, err := r.Page(t.Context(), Source{io.NewSectionReader(file, 0, int64(len(file.content))), "one"}, View{1, MinSize + i, 0}, petrov); err != nil {
				t.Error(err)
			}
		})
	}
	readers.Wait()
	if got := file.count.Load(); got != 1 {
		t.Errorf("the file was decoded %d times", got)
	}
}

func TestKeptPageDoesNotWaitForASlowFile(t *testing.T) {
	r, source := keeping(t), sourceOf([]byte("text"))
	want := viewOf(t, r, source, View{1, MinSize, 0}, petrov)
	r.drawing = &queue{} // it admits nobody
	if !reflect.DeepEqual(viewOf(t, r, source, View{1, MinSize, 0}, petrov), want) {
		t.Error("the page differs")
	}
}

func TestShelfDropsTheLeastUsedPastItsBound(t *testing.T) {
	s := &shelf{dir: t.TempDir(), limit: 3_500_000, byKey: map[pageKey]*list.Element{}}
	defer s.close()
	noise := newBitmap(image.Pt(1000, 1000), 1)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise.pix) // it never fails
	for number := range 5 {
		s.put(t.Context(), pageKey{number: number}, noise)
		s.get(pageKey{number: 0})
	}
	for number, want := range []*bitmap{noise, nil, nil, noise, noise} {
		if got := s.get(pageKey{number: number}); !reflect.DeepEqual(got, want) {
			t.Errorf("page %d: want it kept to be %v", number, want != nil)
		}
	}
}

func TestPageTooSlowAtItsFullSizeIsNextDrawnAsAsked(t *testing.T) {
	r, key := keeping(t), pageKey{"one", 1, MinSize}
	var drawnAt []int
	d := sizeWatch{raster{size: image.Pt(MaxSize, 1), stretch: 1}, &drawnAt}
	late, cancel := context.WithCancelCause(t.Context())
	cancel(ErrTooSlow)
	if _, err := r.unmarked(late, d, key); err == nil {
		t.Fatal("it was drawn after its time")
	}
	if _, err := r.unmarked(t.Context(), d, key); err != nil || !reflect.DeepEqual(drawnAt, []int{MaxSize, MinSize}) {
		t.Errorf("got %v, and it was drawn at %v", err, drawnAt)
	}
}

type sizeWatch struct {
	raster
	sizes *[]int
}

func (w sizeWatch) page(int) (page, error) { return w, nil }

func (w sizeWatch) draw(ctx context.Context, size int) (*bitmap, error) {
	*w.sizes = append(*w.sizes, size)
	return blank(image.Pt(size, 1), 1), ctx.Err()
}
