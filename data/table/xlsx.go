package table

import (
	"archive/zip"
	"cmp"
	"context"
	"path"

	"dopusk/data/table/internal/xmlscan"
	"dopusk/internal/message"
)

// maxNameBytes bounds a sheet's name, and the id that links it to its part.
const maxNameBytes = 1 << 10

// An xlsxBook is what the sheets of an XLSX workbook share.
type xlsxBook struct {
	names   []string
	files   map[string]*zip.File // by the sheet's name; nil for a missing one
	strings sharedStrings
	styles  *styles
}

func (b *xlsxBook) sheetNames() []string { return b.names }

func (b *xlsxBook) close() error { return b.strings.close() }

func (b *xlsxBook) open(ctx context.Context, p parts) (err error) {
	var list styleList
	if list.date1904, err = b.listSheets(p); err != nil {
		return err
	}
	if err := list.read(p); err != nil {
		return err
	}
	if b.styles, err = list.open(); err != nil {
		return err
	}
	return b.strings.load(ctx, p)
}

func (b *xlsxBook) listSheets(p parts) (date1904 bool, err error) {
	if p[workbookLinksPart] == nil {
		return false, damaged(message.New("table.MissingPart", workbookLinksPart))
	}
	var links []string
	linked := map[string]*zip.File{}
	err = p.eachElement(workbookPart, func(in *xmlscan.Scanner) error {
		switch name, link := in.Attr("name"), in.Attr("id"); {
		case string(in.Name) == "workbookPr" && in.Depth() == 2:
			date1904 = isTrue(in.Attr("date1904"))
		case string(in.Name) != "sheet" || in.Depth() != 3:
		case len(links) == maxSheets, len(name)+len(link) > maxNameBytes:
			return tooManyParts()
		default:
			b.names, links, linked[string(link)] = append(b.names, string(name)), append(links, string(link)), nil
		}
		return nil
	})
	err = cmp.Or(err, p.eachElement(workbookLinksPart, func(in *xmlscan.Scanner) error {
		if _, wanted := linked[string(in.Attr("Id"))]; wanted {
			target := string(in.Attr("Target"))
			if !path.IsAbs(target) {
				target = path.Join("xl", target)
			}
			linked[string(in.Attr("Id"))] = p[partName(target)]
		}
		return nil
	}))
	if err != nil {
		return false, err
	}
	b.files = map[string]*zip.File{}
	taken := map[*zip.File]bool{}
	for i, name := range b.names {
		file := linked[links[i]]
		if _, twice := b.files[name]; twice || file != nil && taken[file] { // or one large sheet could be searched for a header any number of times
			return false, damaged(message.New("table.SharedPart", cmp.Or(file, p[workbookPart]).Name))
		}
		b.files[name], taken[file] = file, true
	}
	return date1904, nil
}

func isTrue(value []byte) bool { return string(value) == "1" || string(value) == "true" }

func (l *styleList) read(p parts) error {
	section := ""
	return p.eachElement(stylesPart, func(in *xmlscan.Scanner) error {
		switch {
		case in.Depth() == 2:
			section = string(in.Name)
		case section == "numFmts" && string(in.Name) == "numFmt":
			return l.addCode(number(in.Attr("numFmtId")), cmp.Or(string(in.Attr("formatCode16")), string(in.Attr("formatCode"))))
		case section == "cellXfs" && string(in.Name) == "xf" && in.Depth() == 3:
			return l.addStyle(number(in.Attr("numFmtId")))
		}
		return nil
	})
}
