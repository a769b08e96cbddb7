package tiff

import (
	"bufio"
	oldlzw "compress/lzw"
	"compress/zlib"
	"context"
	"io"
	"math/bits"
	"strconv"

	"golang.org/x/image/tiff/lzw"
)

// The compressions.
const (
	plain, huffman, group3, group4, lempelZiv, oldJPEG, newJPEG, deflate = 1, 2, 3, 4, 5, 6, 7, 8

	packBits, oldDeflate = 32773, 32946
)

var otherCompressions = map[uint64]string{
	oldJPEG: "JPEG (TIFF 6.0)", 9: "JBIG", 34661: "JBIG", 34676: "SGILog", 34712: "JPEG 2000", 34715: "JBIG2", 34887: "LERC",
	34925: "LZMA", 50000: "Zstandard", 50001: "WebP", 50002: "JPEG XL",
}

func (p *Page) checkCompression() error {
	switch p.compression {
	case lempelZiv, deflate, oldDeflate:
		predictor := p.value(tagPredictor, 1)
		if p.differenced = predictor == 2; predictor > 2 || p.differenced && p.value(tagBits, 1)%8 != 0 {
			return errColours
		}
	case plain, huffman, group3, group4, packBits, newJPEG:
	default:
		if p.compression != oldJPEG || !p.has(tagWholeJPEG) {
			return unsupportedCompression(p.compression)
		}
	}
	return nil
}

func unsupportedCompression(compression uint64) error {
	name, known := otherCompressions[compression]
	if !known {
		name = strconv.FormatUint(compression, 10)
	}
	return unsupported("viewer.Compression", name)
}

func (p *Page) isFax() bool  { return p.compression >= huffman && p.compression <= group4 }
func (p *Page) isJPEG() bool { return p.compression == oldJPEG || p.compression == newJPEG }

// A rowReader gives a block's rows, each in whole bytes.
type rowReader interface{ readRow(row []byte) error }

type streamedRows struct{ io.Reader }

func (s streamedRows) readRow(row []byte) error {
	_, err := io.ReadFull(s, row)
	return err
}

func (p *Page) openBlock(ctx context.Context, block, rows int) (rowReader, error) {
	if p.isJPEG() {
		return p.openJPEG(ctx, p.stored(block), rows)
	}
	coded := bufio.NewReader(source{ctx, p.stored(block), p.value(tagFillOrder, 1) == 2})
	switch p.compression {
	case huffman, group3:
		return newFax(coded, p.compression, p.value(tagGroup3Options, 0), p.blockWidth, p.Height), nil
	case group4:
		return newFax(coded, p.compression, p.value(tagGroup4Options, 0), p.blockWidth, p.Height), nil
	case lempelZiv:
		if head, err := coded.Peek(2); err == nil && head[0] == 0 && head[1]&1 != 0 { // as it was written before TIFF 6.0
			return streamedRows{oldlzw.NewReader(coded, oldlzw.LSB, 8)}, nil
		}
		return streamedRows{lzw.NewReader(coded, lzw.MSB, 8)}, nil
	case deflate, oldDeflate:
		inflated, err := zlib.NewReader(coded)
		return streamedRows{inflated}, err
	case packBits:
		return streamedRows{&packedBits{coded: coded}}, nil
	}
	return streamedRows{coded}, nil
}

// A source stops a decoder when the context ends, and turns round the bits of a file that has them backwards.
type source struct {
	ctx       context.Context
	stored    io.Reader
	backwards bool
}

func (s source) Read(to []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := s.stored.Read(to)
	if s.backwards {
		for i, b := range to[:n] {
			to[i] = bits.Reverse8(b)
		}
	}
	return n, err
}

type packedBits struct {
	coded  *bufio.Reader
	buffer [128]byte
	left   []byte
}

func (p *packedBits) Read(to []byte) (int, error) {
	for len(p.left) == 0 {
		head, err := p.coded.ReadByte()
		switch {
		case err != nil, head == 128:
		case head < 128:
			p.left = p.buffer[:head+1]
			_, err = io.ReadFull(p.coded, p.left)
		default:
			p.left = p.buffer[:257-int(head)]
			p.left[0], err = p.coded.ReadByte()
			for i := range p.left {
				p.left[i] = p.left[0]
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(to, p.left)
	p.left = p.left[n:]
	return n, nil
}
