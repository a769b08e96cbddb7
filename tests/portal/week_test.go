package portal

import (
	"bytes"
	"image"
	"image/draw"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"golang.org/x/image/tiff"

	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

const oldDrawing, mistyped, newDrawing = "АБВГ.301999.001 СБ", "АБВГ.301999.020 СБ", "АБВГ.301999.002 СБ"

// framedSheet is a white sheet with a black frame of some width.
func framedSheet(t *testing.T, frame int) string {
	sheet := image.NewGray(image.Rect(0, 0, 840, 594))
	draw.Draw(sheet, sheet.Rect.Inset(frame), image.White, image.Point{}, draw.Src)
	var file bytes.Buffer
	must(t, tiff.Encode(&file, sheet, &tiff.Options{Compression: tiff.Deflate}))
	return file.String()
}

func (p person) set(selector, value string) { p.Do(chromedp.SetValue(chromedp.CSS(selector), value)) }
func (p person) click(selector string)      { p.Do(chromedp.Click(chromedp.CSS(selector))) }
func (p person) openCard(designation string) {
	p.Open(p.site.URL + "/cards/" + url.PathEscape(designation))
}

func (p person) registersWithScan(designation, inventoryNumber string) {
	p.Open(p.site.URL + "/desk/register")
	p.Type("#designation", designation)
	p.Type("[name=title]", "Кронштейн. Сборочный чертёж")
	p.set("[name=label]", "internal")
	p.Do(chromedp.Focus(chromedp.CSS("[name=product][value=nn]")), chromedp.KeyEvent(" "))
	p.Type("[name=value][aria-label='Инв. №']", inventoryNumber) // the form offers it
	p.choose("[name=file]", "чертёж.tif", framedSheet(p.t, 4))
	p.Shoot("week-register")
	p.Follow("#card .primary")
	p.shows("h1, .file .name", designation+"|чертёж.tif")
}

func TestAnArchivistsWeek(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: site.Example(t), says: func(_, russian string) string { return russian }}
	p.signIn("smirnova", "/")
	p.importWeek()
	p.registersWithScan(oldDrawing, "80001")
	p.registersWithScan(mistyped, "80002")

	p.choose("#upload [type=file]", "чертёж изм1.tif", framedSheet(t, 8))
	if browser.Eval[bool](p.Browser, `document.querySelector("#upload").checkValidity()`) {
		t.Error("the form does not ask which file the upload replaces")
	}
	p.set("[name=replaces]", "чертёж.tif")
	p.Type("[name=note]", "АБВГ.12-2026")
	p.Follow("#upload button")
	p.shows(".file .name, .note", "чертёж изм1.tif|Извещение: АБВГ.12-2026")

	p.click(".file summary")
	p.click("#rename summary")
	p.set("#rename [name=designation]", newDrawing)
	p.Shoot("week-card")
	p.Follow("#rename button")
	p.shows("h1, .file .name", newDrawing+"|чертёж изм1.tif")
	p.Follow("#past")
	p.shows("#history td:nth-child(3)", "Смена обозначения|Загрузка файла|Регистрация")
	p.Sees("#history", "чертёж.tif → чертёж изм1.tif")
	p.Shoot("week-history")

	p.openCard(oldDrawing)
	p.click("#annul summary")
	p.Type("#annul [name=replaced_by]", strings.ToLower(newDrawing))
	p.Follow("#annul button")
	p.shows("#status", "Документ аннулирован. Заменён на "+newDrawing)
	p.Shoot("week-annulled")

	p.Open(p.site.URL + "/?text=АБВГ.745999")
	p.shows("#total", "200")
	p.Shoot("week-listing")
	p.Follow("#change-all")
	p.set("[name=step]", "set-field")
	p.Type("[name=field]", "Шкаф")
	p.Follow("#try")
	p.Sees(".notice.bad", "Новое значение пусто")
	p.Type("[name=value]", "14-Б")
	p.Follow("#try")
	p.shows("#changed, #impact", "Изменится карточек: 200 из 200.")
	p.Shoot("week-bulk")
	p.Follow("#store")
	p.shows(".notice.good", "Изменено карточек: 200.")
	p.openCard("АБВГ.745999.200")
	p.Sees("dl", "14-Б")
	p.Follow("[action='/signout'] button")

	p.signIn("petrov", "/")
	p.Type("#search input", "80002")
	p.Follow("#search button")
	p.shows("td.designation", newDrawing)
	p.Follow("td.designation a")
	p.Follow(".view")
	p.Until(`document.querySelector(".stage img").naturalWidth > 0`)
	p.openCard(oldDrawing)
	p.shows(".view, .copy", "")
	p.Shoot("week-technologist")
	p.Open(p.site.URL + "/cards/" + url.PathEscape(oldDrawing) + "/files/чертёж.tif")
	p.shows("h1", "Нет прав")
	p.openCard(oldDrawing)
	p.Follow("#status a")
	p.shows("h1", newDrawing)
}

func TestAnAdminRelabelsAListingAndSeesWhoLoses(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: site.Example(t)}
	p.signIn("orlova", "/?product=nn-meter&label=internal")
	total := p.Text("#total")
	p.Follow("#change-all")
	p.set("[name=step]", "set-label")
	p.set("[name=to-label]", "restricted")
	p.Follow("#try")
	p.Sees("#impact", "−")
	p.Shoot("bulk-impact")
	p.Follow("#store")
	p.shows(".notice.good", "Изменено карточек: "+total+".")
	p.Follow("#listing")
	p.shows("#total", "0")
}

func TestAReplacementIsALinkOnlyForThoseWhoMaySeeIt(t *testing.T) {
	s := serve(t, hiddenCards, "designation,products,label,replaced_by\nOLD-1,nn,open,X-9\n")
	for user, want := range map[string]bool{"admin": true, "archivist": false, "reader": false} {
		page := clientOf(t, s, user).do("GET", "/cards/OLD-1", "").Body.String()
		if !strings.Contains(page, "X-9") || strings.Contains(page, `href="/cards/X-9"`) != want {
			t.Errorf("%s: the link should be there: %v\n%s", user, want, page)
		}
	}
}
