package browser

import (
	"os"
	"path/filepath"

	"github.com/chromedp/chromedp"
)

// Shoot saves a picture of the page at 1366×768, if DOPUSK_SHOTS names a folder for it.
func (b *Browser) Shoot(name string) {
	b.t.Helper()
	dir := os.Getenv("DOPUSK_SHOTS")
	if dir == "" {
		return
	}
	b.Do(chromedp.EmulateViewport(1366, 768))
	picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o600)
	}
	if err != nil {
		b.t.Fatal(err)
	}
}
