package tiff

import (
	"encoding/binary"
	"slices"
)

// What a pixel's samples mean.
const whiteIsZero, blackIsZero, rgb, paletted, inks, yCbCr = 0, 1, 2, 3, 5, 6

// What the first extra sample means.
const multipliedAlpha, plainAlpha = 1, 2

const maxSamples = 8

var errColours = unsupported("viewer.Colours")

type colours struct {
	model         uint64
	bits, samples int
	own           int // how many of the samples are the colour
	alpha         uint64
	palette       [][3]byte // nil if its entries are all grey
	levels        [256]byte // what a stored sample stands for, or its high byte
}

// Channels is 1 for grey, or 4 for red, green, blue and 255.
func (c *colours) Channels() int {
	if c.own == 1 && c.palette == nil {
		return 1
	}
	return 4
}

func (p *Page) readColours() error {
	samples, bits := p.value(tagSamples, 1), append(p.list(tagBits, maxSamples), 1)
	if len(bits) > 1 {
		bits = slices.Compact(bits[:min(uint64(len(bits)-1), max(samples, 1))])
	}
	if format := p.value(tagSampleFormat, 1); format == 2 || format == 3 || format > 4 || // signed, real or complex
		samples > maxSamples || len(bits) > 1 || !slices.Contains([]uint64{1, 2, 4, 8, 16}, bits[0]) {
		return errColours
	}
	p.bits, p.samples = int(bits[0]), int(samples)
	usual := uint64(blackIsZero)
	if p.isFax() {
		usual = whiteIsZero
	} else if samples >= 3 {
		usual = rgb
	}
	if p.model = p.value(tagPhotometric, usual); p.model == yCbCr && p.isJPEG() && (p.value(tagPlanar, 1) == 1 || samples == 1) {
		p.model = usual // as the decoder gives it
	}
	p.own = map[uint64]int{whiteIsZero: 1, blackIsZero: 1, paletted: 1, rgb: 3, inks: 4}[p.model]
	switch {
	case p.own == 0, p.model == inks && (p.value(tagInkSet, 1) != 1 || p.samples < p.own), p.model == paletted && p.bits > 8, p.isJPEG() && p.bits != 8:
		return errColours
	case p.samples < p.own, p.isFax() && p.bits != 1:
		return errDamaged
	case p.samples > p.own:
		p.alpha = p.value(tagExtraSamples, 0)
	}
	if p.samples > 1 && (p.isFax() || p.model == paletted) {
		return errColours
	}
	count := 1 << min(p.bits, 8)
	for i := range count {
		p.levels[i] = byte(i * 255 / (count - 1))
	}
	if p.model == paletted {
		return p.readPalette(count)
	}
	if p.model == whiteIsZero && p.samples == 1 { // so that a scan's row needs no second pass
		slices.Reverse(p.levels[:count])
		p.model = blackIsZero
	}
	return nil
}

func (p *Page) readPalette(count int) error {
	entries := p.list(tagColourMap, 3*count)
	if len(entries) < 3*count {
		return errDamaged
	}
	shift := 8
	if slices.Max(entries) < 256 { // some writers store bytes
		shift = 0
	}
	palette := make([][3]byte, count)
	for i := range palette {
		c := [3]byte{byte(entries[i] >> shift), byte(entries[count+i] >> shift), byte(entries[2*count+i] >> shift)}
		if palette[i], p.levels[i] = c, c[0]; c[0] != c[1] || c[1] != c[2] {
			p.palette = palette
		}
	}
	for i := range p.palette {
		p.levels[i] = byte(i)
	}
	return nil
}

// unpacker returns a function that gives each sample of a block's row a byte, with its level. It may change the row.
func (p *Page) unpacker(inPixel int) func(to, row []byte) {
	if p.bits < 8 {
		var spread [256]uint64 // the levels of a byte's samples
		inByte := 8 / p.bits
		for b := range spread {
			for i := range inByte {
				spread[b] |= uint64(p.levels[byte(b<<(i*p.bits))>>(8-p.bits)]) << (8 * i)
			}
		}
		return func(to, row []byte) {
			for ; len(to) >= 8; to, row = to[inByte:], row[1:] {
				binary.LittleEndian.PutUint64(to, spread[row[0]])
			}
			for i := range to {
				to[i] = byte(spread[row[i/inByte]] >> (i % inByte * 8))
			}
		}
	}
	return func(to, row []byte) {
		if p.bits == 16 {
			var left [maxSamples]uint16
			for i := range to {
				sample := p.order.Uint16(row[2*i:])
				if p.differenced {
					sample += left[i%inPixel]
				}
				left[i%inPixel], to[i] = sample, p.levels[sample>>8]
			}
			return
		}
		for i := inPixel; p.differenced && i < len(row); i++ {
			row[i] += row[i-inPixel]
		}
		for i, sample := range row {
			to[i] = p.levels[sample]
		}
	}
}

// painter returns a function that turns a row's levels into pixels on white paper.
func (c *colours) painter(width int) func(levels []byte) []byte {
	channels := c.Channels()
	if c.samples == 1 && channels == 1 {
		return func(levels []byte) []byte { return levels }
	}
	row := slices.Repeat([]byte{255}, width*channels)
	return func(levels []byte) []byte {
		for x := range width {
			from, to := levels[x*c.samples:], row[x*channels:][:min(channels, 3)]
			for i := range to {
				switch c.model {
				case whiteIsZero:
					to[i] = ^from[0]
				case paletted:
					to[i] = c.palette[from[0]][i]
				case inks:
					to[i] = byte(int(^from[i]) * int(^from[3]) / 255)
				default:
					to[i] = from[i]
				}
				switch c.alpha {
				case multipliedAlpha:
					to[i] = byte(min(int(to[i])+int(^from[c.own]), 255))
				case plainAlpha:
					to[i] = ^byte(int(^to[i]) * int(from[c.own]) / 255)
				}
			}
		}
		return row
	}
}
