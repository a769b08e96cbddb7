package example

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
)

// showpiece is the base whose cards have a file of every kind.
const showpiece = organisation + ".436234.001"

const drawnParts = 20

// A File belongs on one of [Cards].
type File struct {
	Designation, Name string
	Content           []byte
}

// Files returns invented documents for a few dozen cards, the same on every call. A name that repeats is a later version.
func Files() []File {
	rows, err := csv.NewReader(bytes.NewReader(Cards())).ReadAll()
	if err != nil {
		panic(err) // The table was written a moment ago.
	}
	var files []File
	parts := 0
	for _, row := range rows[1:] {
		c := caption{designation: row[0], title: row[1], inventory: row[4], date: row[5]}
		switch productID := row[2]; {
		case strings.HasPrefix(c.designation, showpiece):
			files = append(files, showpieceFiles(c)...)
		case strings.HasSuffix(c.designation, " СБ") && slices.ContainsFunc(products, c.isOf):
			files = append(files, c.file("pdf", pdfOf(assemblySheets(c)...)))
		case productID == "psu" && strings.HasPrefix(c.designation, organisation+".7") && parts < drawnParts:
			files = append(files, c.file("pdf", pdfOf(partSheet(c))))
			parts++
		}
	}
	return files
}

func showpieceFiles(c caption) []File {
	switch strings.TrimPrefix(c.designation, showpiece+" ") {
	case "СБ":
		changed := c
		changed.change = 1
		return []File{c.file("pdf", pdfOf(assemblySheets(c)...)), c.file("pdf", pdfOf(assemblySheets(changed)...)), c.file("zip", modelOf(c))}
	case "МЭ":
		return []File{c.file("tif", tiffOf(wiringSheet(c, 1), wiringSheet(c, 2)))}
	case "ГЧ":
		return []File{c.file("png", pngOf(outlineSheet(c)))}
	case "ТУ":
		return []File{c.file("txt", conditionsOf(c))}
	}
	return nil
}

// A caption is what a document says of itself.
type caption struct {
	designation, title, inventory, date string
	change                              int // how many times it has been changed
}

func (c caption) isOf(p product) bool {
	return strings.HasPrefix(c.designation, fmt.Sprintf("%s.%s.", organisation, p.item.classification))
}

func (c caption) base() string {
	base, _, _ := strings.Cut(c.designation, " ")
	return base
}

func (c caption) file(extension string, content []byte) File {
	return File{c.designation, c.designation + "." + extension, content}
}

// vary returns a whole number below the limit that is the same for all the documents of an item.
func (c caption) vary(limit int) float64 {
	n := 0
	for _, r := range c.base() {
		n = (n*31 + int(r)) % 9973
	}
	return float64(n % limit)
}
