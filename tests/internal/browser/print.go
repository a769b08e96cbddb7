package browser

import (
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// a4Width is an A4 sheet within the portal's margins, in CSS pixels.
const a4Width = 680

// Print lays this page and the next ones out as on A4. It saves the PDF too, if DOPUSK_SHOTS names a folder for it.
func (b *Browser) Print(name string) {
	b.t.Helper()
	b.Do(chromedp.EmulateViewport(a4Width, 1000))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	if dir := os.Getenv("DOPUSK_SHOTS"); err == nil && dir != "" {
		var pdf []byte
		if pdf, err = chromedp.Run(b.ctx, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4))); err == nil {
			err = os.WriteFile(filepath.Join(dir, name+".pdf"), pdf, 0o600)
		}
	}
	if err != nil {
		b.t.Fatal(err)
	}
}
