package table

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strings"
)

const (
	maxUnzipped     = 4 << 30
	maxPartInMemory = 4 << 20   // a sheet or the shared strings, above which the library keeps it on disk
	maxInMemory     = 256 << 20 // all that the library does not keep on disk

	// A real sheet packs some tens of times. One long cell packs a thousand times, and is read into memory whole.
	maxExpansion, alwaysUnzipped = 200, 32 << 20
)

// parts are the files in a workbook, by their names in lower case.
type parts map[string]*zip.File

// openParts may trust the sizes that a zip declares, because reading past one fails.
func openParts(content *io.SectionReader) (parts, error) {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, damaged(err)
	}
	p := parts{}
	var all, inMemory uint64
	for _, file := range archive.File {
		name, size := partName(file.Name), min(file.UncompressedSize64, maxUnzipped+1)
		p[name], all = file, all+size
		if size <= maxPartInMemory || name != "xl/sharedstrings.xml" && !strings.HasPrefix(name, "xl/worksheets/sheet") {
			inMemory += size
		}
	}
	switch {
	case p["mimetype"] != nil && p["content.xml"] != nil:
		return nil, fatal(0, "this is an OpenDocument file, such as .ods: open it, and %s", saveAs)
	case p["xl/workbook.bin"] != nil:
		return nil, fatal(0, "this is a binary .xlsb workbook: open it, and %s", saveAs)
	case p["xl/workbook.xml"] == nil:
		return nil, fatal(0, "this is a zip archive or a document, not a workbook: take the table out of it, and %s", saveAs)
	case all > maxUnzipped, inMemory > maxInMemory:
		return nil, fatal(0, "the workbook is too large unpacked (the limit is %d GiB, with %d MiB for pictures and the like): save the sheet as CSV", maxUnzipped>>30, maxInMemory>>20)
	case all > max(alwaysUnzipped, maxExpansion*uint64(content.Size())):
		return nil, fatal(0, "the workbook unpacks to more than %d times its size: save the sheet as CSV", maxExpansion)
	}
	return p, nil
}

func partName(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, `\`, "/")), "/")
}

func (p parts) sheet(name string) (*zip.File, error) {
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := p.decode("xl/workbook.xml", &book); err != nil {
		return nil, err
	}
	if err := p.decode("xl/_rels/workbook.xml.rels", &links); err != nil {
		return nil, err
	}
	for _, sheet := range book.Sheets {
		for _, link := range links.All {
			if sheet.Name != name || link.ID != sheet.Link {
				continue
			}
			if path.IsAbs(link.Target) {
				return p.find(link.Target)
			}
			return p.find(path.Join("xl", link.Target))
		}
	}
	return nil, fmt.Errorf("the sheet %q is missing", name)
}

func (p parts) find(name string) (*zip.File, error) {
	if file := p[partName(name)]; file != nil {
		return file, nil
	}
	return nil, fmt.Errorf("%s is missing", name)
}

func (p parts) decode(name string, into any) error {
	file, err := p.find(name)
	if err != nil {
		return err
	}
	part, err := file.Open()
	if err != nil {
		return err
	}
	defer part.Close()
	return xml.NewDecoder(part).Decode(into)
}
