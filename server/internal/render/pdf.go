package render

import (
	"context"
	"errors"
	"image"
	"io"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/enums"
	pdferrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
)

type pdfFile struct {
	engine   *engine
	disarm   func() bool // false if the engine has been stopped
	instance pdfium.Pdfium
	handle   references.FPDF_DOCUMENT
	count    int
}

func openPDF(ctx context.Context, file File) (document, error) {
	e, err := takeEngine()
	if err != nil {
		return nil, err
	}
	f := &pdfFile{engine: e, disarm: context.AfterFunc(ctx, e.stop)}
	if err := f.load(ctx, file); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *pdfFile) load(ctx context.Context, file File) (err error) {
	if f.instance, err = f.engine.GetInstanceWithContext(ctx); err != nil {
		return err
	}
	opened, err := f.instance.OpenDocument(&requests.OpenDocument{FileReader: io.NewSectionReader(file, 0, file.Size()), FileReaderSize: file.Size()})
	if errors.Is(err, pdferrors.ErrPassword) || errors.Is(err, pdferrors.ErrSecurity) {
		return ErrEncrypted
	} else if err != nil {
		return err
	}
	counted, err := f.instance.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: opened.Document})
	switch {
	case err != nil:
		return err
	case counted.PageCount < 1:
		return ErrDamaged
	case counted.PageCount > maxPages:
		return ErrTooLarge
	}
	f.handle, f.count = opened.Document, counted.PageCount
	return nil
}

func (f *pdfFile) pages() int { return f.count }

func (f *pdfFile) close() {
	if f.instance != nil {
		_ = f.instance.Close() // it is thrown away even if it has crashed
	}
	if f.disarm() {
		f.engine.release()
	} else {
		f.engine.discard()
	}
}

type pdfPage struct {
	*pdfFile
	requests.Page
	width, height float64 // in points
}

func (f *pdfFile) page(index int) (page, error) {
	p := requests.Page{ByIndex: &requests.PageByIndex{Document: f.handle, Index: index}}
	sheet, err := f.instance.GetPageSize(&requests.GetPageSize{Page: p})
	if err != nil {
		return nil, err
	}
	if sane := min(sheet.Width, sheet.Height) > 0 && max(sheet.Width, sheet.Height) < 1e12; !sane {
		return nil, ErrDamaged
	}
	return pdfPage{f, p, sheet.Width, sheet.Height}, nil
}

// largeSheet is between the longer sides of A3 and A2, in points.
const largeSheet = 1400

// fullSize is the largest for a sheet that cannot be read without a zoom. Smaller sheets are leafed through, and must come quickly.
func (p pdfPage) fullSize(asked int) int {
	if asked <= DefaultSize && max(p.width, p.height) < largeSheet {
		return DefaultSize
	}
	return MaxSize
}

func (p pdfPage) draw(_ context.Context, size int) (*bitmap, error) {
	shape := fit(p.width, p.height, size)
	made, err := p.instance.FPDFBitmap_Create(&requests.FPDFBitmap_Create{Width: shape.X, Height: shape.Y, Alpha: 1})
	if err != nil {
		return nil, ErrTooLarge
	}
	paper, err := p.pixels(made.Bitmap, shape)
	if err != nil {
		return nil, err
	}
	paper.whiten()
	if _, err = p.instance.FPDF_RenderPageBitmap(&requests.FPDF_RenderPageBitmap{
		Bitmap: made.Bitmap, Page: p.Page, SizeX: shape.X, SizeY: shape.Y,
		Flags: enums.FPDF_RENDER_FLAG_ANNOT | enums.FPDF_RENDER_FLAG_REVERSE_BYTE_ORDER,
	}); err != nil {
		return nil, err
	}
	if paper, err = p.pixels(made.Bitmap, shape); err != nil {
		return nil, err
	}
	return paper.greyIfPossible(), nil
}

// pixels is a view of the instance's memory, which may move at the next call.
func (f *pdfFile) pixels(handle references.FPDF_BITMAP, shape image.Point) (*bitmap, error) {
	buffer, err := f.instance.FPDFBitmap_GetBuffer(&requests.FPDFBitmap_GetBuffer{Bitmap: handle})
	if err != nil {
		return nil, err
	}
	if len(buffer.Buffer) != 4*shape.X*shape.Y {
		return nil, ErrTooLarge
	}
	return &bitmap{buffer.Buffer, shape, 4}, nil
}
