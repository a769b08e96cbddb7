package message

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"
	xmessage "golang.org/x/text/message"
	xcatalog "golang.org/x/text/message/catalog"
)

// Each language has a folder. A line has a key, a tab and a format as for fmt. A text with plurals has a line for
// each form, such as `diff.Cards one`, and its first %d chooses among them.
//
//go:embed catalogs
var files embed.FS

type catalog struct {
	printer *xmessage.Printer
	formats map[Key]string // of a text with plurals, its first form
}

// A line is one format of a key. Its form is empty unless the text has plurals.
type line struct{ form, format string }

func read(catalogs fs.FS, tag language.Tag) (map[Key][]line, error) {
	names, err := fs.Glob(catalogs, "catalogs/"+tag.String()+"/*.tsv")
	if err != nil {
		return nil, err
	}
	lines := map[Key][]line{}
	for _, name := range names {
		content, err := fs.ReadFile(catalogs, name)
		if err != nil {
			return nil, err
		}
		for text := range strings.Lines(string(content)) {
			if text = strings.TrimRight(text, "\r\n"); text == "" || text[0] == '#' {
				continue
			}
			head, format, _ := strings.Cut(text, "\t")
			key, form, _ := strings.Cut(head, " ")
			if format == "" {
				return nil, fmt.Errorf("%s: %q has no text after a tab", name, head)
			}
			lines[Key(key)] = append(lines[Key(key)], line{form, format})
		}
	}
	return lines, nil
}

// mustLoad can panic only on a fault in the embedded files, which the tests find.
func mustLoad(tag language.Tag, onPages bool) *catalog {
	all, err := read(files, tag)
	if err != nil {
		panic(err)
	}
	builder, formats := xcatalog.NewBuilder(), make(map[Key]string, len(all))
	for key, lines := range all {
		for i := 0; onPages && i < len(lines); i++ {
			lines[i].format = strings.ReplaceAll(lines[i].format, "`", "") // they mark code in a terminal
		}
		if formats[key] = lines[0].format; !strings.Contains(formats[key], "%") {
			continue
		}
		if err := builder.Set(tag, string(key), compile(lines)); err != nil {
			panic(fmt.Errorf("%s: %w", key, err))
		}
	}
	return &catalog{xmessage.NewPrinter(tag, xmessage.Catalog(builder)), formats}
}

func compile(lines []line) xcatalog.Message {
	if lines[0].form == "" {
		return xcatalog.String(lines[0].format)
	}
	var cases []any
	for _, l := range lines {
		cases = append(cases, l.form, l.format)
	}
	verbs := verbsOf(lines[0].format)
	counted := verbs[slices.IndexFunc(verbs, func(v verb) bool { return v.isNumber })]
	return plural.Selectf(counted.argument, "%d", cases...)
}

// A verb is a place for an argument, counted from 1.
type verb struct {
	argument int
	isNumber bool
}

// verbsOf knows the verbs that catalogs use: one letter, which may follow an index as in %[2]s.
func verbsOf(format string) (verbs []verb) {
	argument := 0
	for _, after := range strings.Split(format, "%")[1:] {
		argument++
		if index, rest, closed := strings.Cut(after, "]"); closed && after[0] == '[' {
			argument, _ = strconv.Atoi(index[1:]) // the tests refuse 0
			after = rest
		}
		verbs = append(verbs, verb{argument, strings.HasPrefix(after, "d")})
	}
	return verbs
}
