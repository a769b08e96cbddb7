package table

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"io"
	"path"
	"strings"

	"dopusk/internal/message"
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
	sharedStringsPart = "xl/sharedstrings.xml"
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
	var all, others uint64
	for _, file := range archive.File {
		name, size := partName(file.Name), min(file.UncompressedSize64, maxUnzipped+1)
		p[name], all = file, all+size
		if size <= smallPart || name != sharedStringsPart && !strings.HasPrefix(name, "xl/worksheets/sheet") {
			others += size
		}
	}
	switch {
	case p["mimetype"] != nil && p["content.xml"] != nil:
		return nil, fatal(0, "table.OpenDocument", saveAs)
	case p["xl/workbook.bin"] != nil:
		return nil, fatal(0, "table.XLSB", saveAs)
	case p[workbookPart] == nil:
		return nil, fatal(0, "table.Zip", saveAs)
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

// contents are a workbook's list of its sheets, and its settings.
type contents struct {
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name string `xml:"name,attr"`
		Link string `xml:"id,attr"`
	} `xml:"sheets>sheet"`

	files map[string]*zip.File // by the sheet's name; nil for a missing one
}

func (p parts) contents() (c contents, err error) {
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := cmp.Or(p.decode(workbookPart, &c), p.decode(workbookLinksPart, &links)); err != nil {
		return c, err
	}
	linked := map[string]*zip.File{}
	for _, link := range links.All {
		if !path.IsAbs(link.Target) {
			link.Target = path.Join("xl", link.Target)
		}
		linked[link.ID] = p[partName(link.Target)]
	}
	c.files = map[string]*zip.File{}
	taken := map[*zip.File]bool{}
	for _, sheet := range c.Sheets {
		file := linked[sheet.Link]
		if file != nil && taken[file] { // or one large sheet could be searched for a header any number of times
			return c, message.New("table.SharedPart", file.Name)
		}
		c.files[sheet.Name], taken[file] = file, true
	}
	return c, nil
}

func (c contents) sheetNames() []string {
	names := make([]string, len(c.Sheets))
	for i, sheet := range c.Sheets {
		names[i] = sheet.Name
	}
	return names
}

func (p parts) decode(name string, into any) error {
	file := p[name]
	if file == nil {
		return message.New("table.MissingPart", name)
	}
	part, err := file.Open()
	if err != nil {
		return err
	}
	defer part.Close()
	return xml.NewDecoder(part).Decode(into)
}
