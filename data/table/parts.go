package table

import (
	"archive/zip"
	"io"
	"math"
	"strings"

	"dopusk/data/table/internal/xmlscan"
)

const (
	maxUnzipped   = 4 << 30
	smallPart     = 4 << 20
	maxOtherParts = 256 << 20 // all but large sheets and shared strings, which are streamed

	// A real sheet packs some tens of times. One long cell packs a thousand times, and is read into memory whole.
	maxExpansion, alwaysUnzipped = 200, 32 << 20
)

const (
	workbookPart      = "xl/workbook.xml"
	workbookLinksPart = "xl/_rels/workbook.xml.rels"
	stylesPart        = "xl/styles.xml"
	sharedStringsPart = "xl/sharedstrings.xml"
)

// parts are the files in a workbook, by their names in lower case.
type parts map[string]*zip.File

// openParts may trust the sizes that a zip declares, because reading past one fails.
func openParts(content *io.SectionReader) (parts, error) {
	listing := &rationed{content, maxZipListing}
	archive, err := zip.NewReader(listing, content.Size())
	if err := listing.lift(err); err != nil {
		return nil, err
	}
	p := parts{}
	var all, others uint64
	for _, file := range archive.File {
		name, size := partName(file.Name), min(file.UncompressedSize64, maxUnzipped+1)
		p[name], all = file, all+size
		if size <= smallPart || name != sharedStringsPart && name != odsContentPart && !strings.HasPrefix(name, "xl/worksheets/sheet") {
			others += size
		}
		if file.Flags&1 != 0 {
			return nil, needsPassword()
		} else if file.Method != zip.Store && file.Method != zip.Deflate {
			return nil, fatal(0, "table.ZipMethod", saveAs)
		}
	}
	switch {
	case all > maxUnzipped, others > maxOtherParts:
		return nil, fatal(0, "table.TooLarge", maxUnzipped>>30, maxOtherParts>>20)
	case all > max(alwaysUnzipped, maxExpansion*uint64(content.Size())):
		return nil, fatal(0, "table.TooPacked", maxExpansion)
	}
	return p, nil
}

func partName(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, `\`, "/")), "/")
}

// maxZipListing is the bytes in a zip's list of its files, which is read into memory whole. It is some 40,000 names.
const maxZipListing = 4 << 20

// A rationed file bounds what a library may read, and so keep, while it lists the file's parts.
type rationed struct {
	file io.ReaderAt
	left int64
}

func (r *rationed) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= int64(len(p)); r.left < 0 {
		return 0, io.ErrShortBuffer
	}
	return r.file.ReadAt(p, offset)
}

// lift ends the ration, and tells what became of the listing.
func (r *rationed) lift(err error) error {
	if r.left < 0 {
		return tooManyParts()
	}
	if r.left = math.MaxInt64; err != nil {
		return damaged(err)
	}
	return nil
}

func tooManyParts() Problem { return fatal(0, "table.TooManyParts") }

func needsPassword() Problem { return fatal(0, "table.Password") }

// eachElement visits the start of each element of a part, which need not be there.
func (p parts) eachElement(name string, visit func(*xmlscan.Scanner) error) error {
	file := p[name]
	if file == nil {
		return nil
	}
	part, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer part.Close()
	in := xmlscan.New(part)
	for in.Next() {
		if in.Kind != xmlscan.Start {
			continue
		}
		if err := visit(in); err != nil {
			return err
		}
	}
	if err := in.Err(); err != nil {
		return damagedPart(file, err)
	}
	return nil
}
