package render

import (
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	pdferrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/requests"

	"dopusk/data/example"
)

// A leaf is a PDF page, 200 by 100 unless its own entries say otherwise.
type leaf struct{ entries, content string }

var redCorner = leaf{content: "1 0 0 rg 0 50 100 50 re f"}

// pdfOf leaves out the cross-reference table, which PDFium rebuilds.
func pdfOf(trailer string, leaves ...leaf) []byte {
	out, kids := []byte("%PDF-1.4\n1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj\n"), ""
	for i, l := range leaves {
		n := 3 + 2*i
		kids += fmt.Sprintf("%d 0 R ", n)
		out = fmt.Appendf(out, "%d 0 obj <</Type/Page/Parent 2 0 R/Contents %d 0 R%s>> endobj\n", n, n+1, l.entries)
		out = fmt.Appendf(out, "%d 0 obj <</Length %d>> stream\n%s\nendstream endobj\n", n+1, len(l.content), l.content)
	}
	return fmt.Appendf(out, "2 0 obj <</Type/Pages/MediaBox[0 0 200 100]/Kids[%s]/Count %d>> endobj\ntrailer <</Root 1 0 R%s>>\n%%%%EOF\n", kids, len(leaves), trailer)
}

func TestPDFHasAllItsPages(t *testing.T) {
	expectPages(t, pdfOf("",
		redCorner,
		leaf{"/MediaBox[0 0 1684 2384]", "0 0 1 rg 842 0 842 1192 re f"},
		leaf{"/Rotate 90", redCorner.content},
		leaf{"/Group<</S/Transparency>>/Resources<</ExtGState<</G<</ca 0.9/BM/Multiply>>>>>>", "/G gs " + redCorner.content},
	), look{400, 200, "r..."}, look{283, 400, "...b"}, look{200, 400, ".r.."}, look{400, 200, "r..."})
}

func TestCyrillicShowsWithoutAnEmbeddedFont(t *testing.T) {
	for _, name := range []string{"ArialMT", "TimesNewRomanPSMT", "GOSTtypeA"} {
		font := "/Type/Font/Subtype/TrueType/BaseFont/" + name + "/FontDescriptor<</Flags 32>>" +
			"/Encoding<</BaseEncoding/WinAnsiEncoding/Differences[198/afii10024]>>" // Ж
		if !hasInk(pageOf(t, pdfOf("", leaf{"/Resources<</Font<</F<<" + font + ">>>>>>", "BT /F 60 Tf 20 20 Td <c6> Tj ET"}), 1, petrov)) {
			t.Errorf("%s: the page is blank", name)
		}
	}
}

func TestBadPDFsGiveTheirFault(t *testing.T) {
	key := strings.Repeat("ab", 32)
	expectFault(t, "only a header", []byte("%PDF-1.7\nsecret words"), ErrDamaged)
	expectFault(t, "no pages", pdfOf(""), ErrDamaged)
	expectFault(t, "a password", pdfOf("/ID[<01><01>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<"+key+">/U<"+key+">>>", redCorner), ErrEncrypted)
}

// Left to run, the page would outlast the test binary.
func TestEndlessPDFIsStopped(t *testing.T) {
	endless := pdfOf("", leaf{
		"/Resources<</Shading<</S<</ShadingType 1/ColorSpace/DeviceGray/Matrix[200 0 0 100 0 0]/Function 6 0 R>>>>>>", strings.Repeat("/S sh ", 20_000),
	}, leaf{content: "{add sin}"})
	endless = []byte(strings.Replace(string(endless), "<</Length 9>>", "<</Length 9/FunctionType 4/Domain[0 1 0 1]/Range[0 1]>>", 1))
	r := oneAtATime(2 * time.Second)
	if _, err := r.Page(t.Context(), sourceOf(endless), View{Number: 1, Size: DefaultSize}, petrov); !errors.Is(err, ErrTooSlow) {
		t.Errorf("got %v", err)
	}
	expectPages(t, pdfOf("", redCorner), look{400, 200, "r..."})
}

func TestPDFiumSeesNoFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.pdf")
	if err := errors.Join(os.WriteFile(path, pdfOf("", redCorner), 0o600), compilePDFium("")); err != nil {
		t.Fatal(err)
	}
	d, err := openPDF(t.Context(), fileOf(pdfOf("", redCorner)))
	if err != nil {
		t.Fatal(err)
	}
	defer d.close()
	if _, err := d.(*pdfFile).instance.OpenDocument(&requests.OpenDocument{FilePath: &path}); !errors.Is(err, pdferrors.ErrFile) {
		t.Errorf("got %v", err)
	}
}

func TestExampleFilesCanBeViewed(t *testing.T) {
	pages := map[string]int{"СБ.pdf": 2, "МЭ.tif": 2, "ГЧ.png": 1, "ТУ.txt": 2}
	for _, f := range example.Files() {
		switch kind, found := strings.CutPrefix(f.Name, "АБВГ.436234.001 "); {
		case !found:
		case pages[kind] == 0:
			expectFault(t, f.Name, f.Content, ErrFormat)
		default:
			expectCount(t, f.Content, pages[kind])
			if !hasInk(pageOf(t, f.Content, pages[kind], petrov)) {
				t.Errorf("%s ends in a blank page", f.Name)
			}
		}
	}
}

func hasInk(page image.Image) bool {
	size := page.Bounds().Size()
	for i := range size.X * size.Y {
		if red, _, _, _ := page.At(i%size.X, i/size.X).RGBA(); red>>8 < 255-markContrast {
			return true
		}
	}
	return false
}
