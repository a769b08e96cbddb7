package tiff

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"io"
	"slices"
)

const (
	maxJPEGTables = 1 << 16
	jpegUnit      = 32 // a block's JPEG may be rounded up to a multiple of this

	// sip is small because a few bytes of a progressive JPEG can cost a pass over the whole image.
	sip = 128
)

func (p *Page) jpegPixels() int64 {
	return int64(p.blockWidth+jpegUnit) * int64(p.blockHeight+jpegUnit)
}

// jpegMemory is for a row of blocks, each decoded whole. All but grey and YCbCr is converted from a second image.
func (p *Page) jpegMemory() int64 {
	depth := int64(p.samples)
	if p.samples > p.planes && p.value(tagPhotometric, 0) != yCbCr {
		depth += 4
	}
	return int64(p.across) * p.jpegPixels() * depth
}

// jpegHead starts a block's JPEG with what it leaves to the TIFF: the tables, and whether its colours are YCbCr.
func (p *Page) jpegHead() []byte {
	head := []byte("\xff\xd8")
	if p.compression == newJPEG {
		head = append(head, "\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00"...)
		if p.value(tagPhotometric, 0) == yCbCr {
			head[len(head)-1] = 1
		}
	}
	f := p.fields[tagJPEGTables]
	if tables, err := p.read(f.at, min(f.count, maxJPEGTables)); err == nil && len(tables) > 4 {
		return slices.Concat(head, tables[2:len(tables)-2])
	}
	return head
}

func (p *Page) openJPEG(ctx context.Context, stored *io.SectionReader, rows int) (rowReader, error) {
	head := p.jpegHead()
	whole := func() io.Reader {
		return io.MultiReader(bytes.NewReader(head), bufio.NewReader(io.NewSectionReader(stored, 2, max(stored.Size()-2, 0))))
	}
	picture, err := p.decodeJPEG(ctx, whole, rows)
	if _, unknown := errors.AsType[jpeg.UnsupportedError](err); unknown {
		return nil, unsupported("viewer.JPEGKind")
	} else if err != nil && p.compression == oldJPEG { // its writers each cut the JPEG up in their own way
		return nil, unsupportedCompression(oldJPEG)
	}
	return &jpegRows{picture: picture, colour: image.NewRGBA(image.Rect(0, 0, p.blockWidth, 1))}, err
}

func (p *Page) decodeJPEG(ctx context.Context, whole func() io.Reader, rows int) (image.Image, error) {
	seen := new(frameWatch)
	config, err := jpeg.DecodeConfig(io.TeeReader(sipping{source{ctx: ctx, stored: whole()}}, seen))
	switch {
	case err != nil:
		return nil, err
	case config.Width < p.blockWidth || config.Height < rows || int64(config.Width)*int64(config.Height) > p.jpegPixels():
		return nil, errDamaged
	case seen.progressive && 5*p.jpegMemory() > p.maxMemory: // every coefficient is kept until the last scan
		return nil, ErrTooLarge
	case samplesOf(config.ColorModel) != p.samples/p.planes:
		return nil, errColours
	}
	return jpeg.Decode(sipping{source{ctx: ctx, stored: whole()}})
}

func samplesOf(model color.Model) int {
	switch model {
	case color.GrayModel:
		return 1
	case color.CMYKModel:
		return 4
	}
	return 3
}

// A frameWatch looks for the marker of a progressive frame. Finding it inside another segment only lowers a limit.
type frameWatch struct {
	last        byte
	progressive bool
}

func (w *frameWatch) Write(read []byte) (int, error) {
	for _, b := range read {
		w.last, w.progressive = b, w.progressive || w.last == 0xff && b == 0xc2
	}
	return len(read), nil
}

type sipping struct{ io.Reader }

func (s sipping) Read(to []byte) (int, error) { return s.Reader.Read(to[:min(len(to), sip)]) }

type jpegRows struct {
	picture image.Image
	colour  *image.RGBA
	y       int
}

func (j *jpegRows) readRow(row []byte) error {
	switch picture := j.picture.(type) {
	case *image.Gray:
		copy(row, picture.Pix[j.y*picture.Stride:])
	case *image.CMYK: // which the decoder has taken for Adobe's, with 255 as no ink
		for i := range row {
			row[i] = ^picture.Pix[j.y*picture.Stride+i]
		}
	default:
		draw.Draw(j.colour, j.colour.Rect, picture, image.Pt(0, j.y), draw.Src)
		for x := range len(row) / 3 {
			copy(row[3*x:][:3], j.colour.Pix[4*x:])
		}
	}
	j.y++
	return nil
}
