package diff

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"dopusk/internal/message"
)

// A page lays out the lines of a review. Whatever it is given comes out as plain words, on one line.
type page interface {
	title(text string)
	paragraph(text string)
	heading(text string)
	item(depth int, text string)
	command(depth int, text, command string)
}

// A writer puts messages on a page.
type writer struct {
	page     page
	language *message.Language
}

func (w writer) title(m *message.Message)           { w.page.title(w.language.Text(m)) }
func (w writer) paragraph(m *message.Message)       { w.page.paragraph(w.language.Text(m)) }
func (w writer) heading(m *message.Message)         { w.page.heading(w.language.Text(m)) }
func (w writer) item(depth int, m *message.Message) { w.page.item(depth, w.language.Text(m)) }

func (w writer) command(depth int, m *message.Message, command string) {
	w.page.command(depth, w.language.Text(m), command)
}

type textPage struct{ io.Writer }

func (p textPage) title(text string)     { fmt.Fprintln(p, printable(text)) }
func (p textPage) paragraph(text string) { fmt.Fprintf(p, "\n%s\n", printable(text)) }
func (p textPage) heading(text string)   { p.paragraph(text) }

func (p textPage) item(depth int, text string) {
	fmt.Fprintf(p, "%s%s\n", strings.Repeat("  ", depth+1), printable(text))
}

func (p textPage) command(depth int, text, command string) { p.item(depth, text+" "+command) }

type markdownPage struct{ io.Writer }

func (p markdownPage) title(text string)     { fmt.Fprintf(p, "**%s**\n", escaped(text)) }
func (p markdownPage) paragraph(text string) { fmt.Fprintf(p, "\n%s\n", escaped(text)) }
func (p markdownPage) heading(text string)   { fmt.Fprintf(p, "\n#### %s\n\n", escaped(text)) }

func (p markdownPage) item(depth int, text string) {
	fmt.Fprintf(p, "%s- %s\n", strings.Repeat("  ", depth), escaped(text))
}

// command uses more backticks than the command has, so that none of its own ends the code.
func (p markdownPage) command(depth int, text, command string) {
	fence := strings.Repeat("`", strings.Count(command, "`")+1)
	fmt.Fprintf(p, "%s- %s %s %s %[3]s\n", strings.Repeat("  ", depth), escaped(text), fence, printable(command))
}

// printable spells out what a terminal would obey or hide, such as an escape or a change of direction.
func printable(text string) string {
	var out strings.Builder
	for _, r := range strings.Join(strings.Fields(text), " ") {
		if strconv.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

// Forges make links of addresses, mentions and numbers even when they are escaped, but not across a comment.
var markup = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "~", `\~`, "|", `\|`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;",
	"@", "@<!---->", "#", `\#<!---->`, "://", ":<!---->//", "www.", "www<!---->.",
)

func escaped(text string) string {
	text = markup.Replace(printable(text))
	digits := len(text) - len(strings.TrimLeft(text, "0123456789"))
	rest := text[digits:]
	if digits == 0 && strings.IndexAny(rest, "-+") == 0 || digits > 0 && (strings.HasPrefix(rest, ". ") || strings.HasPrefix(rest, ") ")) {
		return text[:digits] + `\` + rest // or it would start a list
	}
	return text
}
