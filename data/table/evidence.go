package table

import (
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"dopusk/internal/message"
)

// A witness gathers the lines that speak for and against one coding.
type witness struct {
	coding
	first       int // the first line for it
	pro, contra int
}

func (w *witness) speaksFor(line int) {
	if w.pro++; w.first == 0 {
		w.first = line
	}
}

// codingByEvidence reads the whole file, because a list may turn to another encoding on any line.
func codingByEvidence(file io.Reader) (coding, error) {
	unicodeText := &witness{coding: utf8Coding}
	windows := &witness{coding: coding{name: "Windows-1251", page: charmap.Windows1251}}
	dos := &witness{coding: coding{name: "CP866", page: charmap.CodePage866}}
	windowsKinds, dosKinds := kindsOf(windows.page), kindsOf(dos.page)
	firstInvalid := 0
	lines := newLines(file)
	for line, ok := lines.next(); ok; line, ok = lines.next() {
		if unicodeText.first == 0 && isRussianUTF8(line.text) {
			unicodeText.speaksFor(line.number)
		}
		if utf8.ValidString(line.text) {
			continue
		}
		if firstInvalid == 0 {
			firstInvalid = line.number
		}
		asWindows, asDOS := windowsKinds.judge(line.text), dosKinds.judge(line.text)
		windows.hear(line.number, asWindows, asDOS)
		dos.hear(line.number, asDOS, asWindows)
	}

	const mixed = "table.MixedEncodings"
	switch {
	case lines.err() != nil:
		return coding{}, lines.err()
	case firstInvalid == 0:
		return utf8Coding, nil
	case unicodeText.first > 0:
		return coding{}, fatal(firstInvalid, mixed, message.New("table.NotUTF8"), unicodeText.first, "UTF-8")
	case windows.first > 0 && dos.first > 0:
		return coding{}, fatal(dos.first, mixed, dos.name, windows.first, windows.name)
	case windows.pro > 2*windows.contra:
		return windows.coding, nil
	case dos.pro > 2*dos.contra:
		return dos.coding, nil
	}
	return coding{}, fatal(firstInvalid, "table.UnclearEncoding")
}

func (w *witness) hear(line int, own, other verdict) {
	if own == garbled {
		w.contra++
	} else if own == russian && other != russian {
		w.speaksFor(line)
	}
}

// isRussianUTF8 looks for two Cyrillic letters in a row, which no text in a code page makes by chance.
func isRussianUTF8(text string) bool {
	run := 0
	for _, r := range text {
		if r < 'А' || r > 'я' {
			run = 0
		} else if run++; run == 2 {
			return true
		}
	}
	return false
}

// A verdict is what a line looks like in one code page.
type verdict int

const (
	unclear verdict = iota
	russian
	garbled
)

type byteKind uint8

const (
	sign byteKind = iota
	latin
	upper
	lower
	alien // a letter of another language, or a piece of a frame
)

type byteKinds [256]byteKind

func kindsOf(page *charmap.Charmap) *byteKinds {
	var kinds byteKinds
	for b := range kinds {
		switch r := page.DecodeByte(byte(b)); {
		case r >= 'А' && r <= 'Я', r == 'Ё':
			kinds[b] = upper
		case r >= 'а' && r <= 'я', r == 'ё':
			kinds[b] = lower
		case unicode.Is(unicode.Latin, r):
			kinds[b] = latin
		case unicode.Is(unicode.Cyrillic, r), r >= '─' && r <= '■', strings.ContainsRune("\ufffd\u0098", r):
			kinds[b] = alien
		}
	}
	return &kinds
}

func (k *byteKinds) judge(line string) (v verdict) {
	var word [alien + 1]int // how many bytes of each kind it has
	var first byteKind
	for _, b := range []byte(line + " ") {
		if kind := k[b]; kind != sign {
			if word[kind]++; first == sign {
				first = kind
			}
			continue
		}
		switch {
		case word[alien] > 0, first == lower && word[lower] == 1 && word[upper] >= 3: // the second is how KOI8-R looks
			return garbled
		case word[latin] == 0 && word[upper]+word[lower] >= 2:
			v = russian
		}
		word, first = [alien + 1]int{}, sign
	}
	return v
}
