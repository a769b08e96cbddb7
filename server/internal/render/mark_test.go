package render

import (
	"image"
	"image/color"
	"image/draw"
	"reflect"
	"slices"
	"testing"
	"time"
)

func TestMarkDiffersByReaderAndTime(t *testing.T) {
	page := pageOf(t, nil, 1, petrov)
	for mark, same := range map[Mark]bool{petrov: true, {"petrow", petrov.Time, ""}: false, {"petrov", petrov.Time.Add(time.Second), ""}: false} {
		if reflect.DeepEqual(pageOf(t, nil, 1, mark), page) != same {
			t.Errorf("%v: want the same page to be %v", mark, same)
		}
	}
}

func TestMarkSpellsAnyLogin(t *testing.T) {
	mark := Mark{"пётр王.abcdefghijklmnopqrstuvwxyz", petrov.Time.In(time.FixedZone("", 3*60*60)), ""}
	if got, want := mark.lines(newFace(10)), []string{"пётр<738B>.abcdefghijklm", "nopqrstuvwxyz", "2026-06-01 12:30:00 +03:00"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMarkIsAllOverAnyPageButFaint(t *testing.T) {
	for size, shades := range map[int][]uint8{MinSize: {0, 127, 128, 255}, DefaultSize: {255}} {
		for _, shade := range shades {
			page := blank(image.Pt(size, size), 4)
			draw.Draw(page.image(), image.Rectangle{Max: page.size}, image.NewUniform(color.Gray{Y: shade}), image.Point{}, draw.Src)
			petrov.stamp(page)
			var strongest [3][3]int
			changed := 0
			for i := range size * size {
				change := max(int(page.pix[4*i])-int(shade), int(shade)-int(page.pix[4*i]))
				ninth := &strongest[i/size*3/size][i%size*3/size]
				*ninth, changed = max(*ninth, change), changed+min(change, 1)
			}
			all := slices.Concat(strongest[0][:], strongest[1][:], strongest[2][:])
			if slices.Min(all) < 40 || slices.Max(all) > 64 || changed > size*size/8 {
				t.Errorf("size %d, shade %d: %d pixels changed, in each ninth by up to %v", size, shade, changed, all)
			}
		}
	}
}

func TestStripIsWidenedForItsMark(t *testing.T) {
	expectPages(t, pngOf(t, picture(look{2000, 2, "####"})), look{400, 132, "...."})
}

func TestWarningGoesAcrossThePage(t *testing.T) {
	for _, size := range []image.Point{{400, 283}, {283, 400}, {3200, 2263}} {
		page, mark := blank(size, 1), petrov
		mark.Warning = "АННУЛИРОВАН\nВЕРСИЯ ЗАМЕНЕНА"
		mark.stamp(page)
		var covered image.Rectangle
		for i, shade := range page.pix {
			if shade < 255-markContrast-20 {
				covered = covered.Union(image.Rect(0, 0, 1, 1).Add(image.Pt(i%size.X, i/size.X)))
			}
		}
		if darkest := slices.Min(page.pix); covered.Dx() < size.X*3/4 || darkest < 64 {
			t.Errorf("on %v it covers %v, and is as dark as %d", size, covered, darkest)
		}
	}
}

func TestWarningLeavesTheInkOfAnyPage(t *testing.T) {
	for _, paper := range []uint8{0, 255} {
		page := newBitmap(image.Pt(400, 283), 1)
		for i := range page.pix {
			if page.pix[i] = paper; i%7 == 0 {
				page.pix[i] = ^paper
			}
		}
		warn(page, []string{"DRAFT"})
		tinted := 0
		for i, shade := range page.pix {
			if i%7 == 0 && shade != ^paper {
				t.Fatalf("on paper of %d the ink became %d", paper, shade)
			} else if i%7 != 0 && shade != paper {
				tinted++
			}
		}
		if tinted < len(page.pix)/50 {
			t.Errorf("on paper of %d only %d pixels are tinted", paper, tinted)
		}
	}
}
