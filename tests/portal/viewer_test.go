package portal

import (
	"testing"

	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/scan"
)

func TestViewerTurnsAndReadsAnA0Sheet(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: serve(t)}
	sheet := string(scan.A0(300).TIFF())
	attach(t, p.site, drawing, "лист.tif", sheet)
	attach(t, p.site, drawing, "лист.tif", sheet[:len(sheet)/20])
	const image = "document.querySelector('.stage img')"

	p.signIn("viewer", "/cards/"+drawing+"/files/лист.tif")
	p.Sees(".stage [role=alert]", "Файл повреждён")
	p.Shoot("viewer-damaged")

	p.Open(p.site.URL + "/cards/" + drawing + "/files/лист.tif?version=1")
	p.Until(image + ".naturalWidth == 1600 && " + image + ".src.includes('language=ru')")
	p.Shoot("viewer-replaced")
	p.Follow("#turn-left")
	p.Until(image + ".naturalHeight == 1600 && " + image + ".src.includes('turn=270')")
	p.Shoot("viewer-turned")
	p.Follow(".zoom:nth-child(2)")
	p.Until(image + ".naturalHeight == 3200")
	p.Follow("#turn-right")
	p.Until(image + ".naturalWidth == 3200")

	p.Follow(".zoom:last-child")
	p.Until(image + ".naturalWidth == 6400")
	if letter := browser.Eval[float64](p.Browser, image+".getBoundingClientRect().width") * 2.5 / 1189; letter < 16 {
		t.Errorf("a 2.5 mm letter is %.1f pixels high", letter)
	}
	p.Shoot("viewer-a0")
}
