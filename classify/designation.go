// Package classify reads a GOST designation and tells the document's type, section and class.
// It does no I/O.
package classify

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Unknown is the system, type or class of a document that could not be classified.
const Unknown = "unknown"

// A Designation is a document's designation, taken apart. It depends on no site's rules,
// because the normal form is a card's identity and must outlive any change of them.
type Designation struct {
	Normal    string
	System    string
	Base      string // what all documents of one item share
	Execution string
	Code      string // without a part number

	fullCode string // with the part number, which a site's own type may claim
	digits   string // the classification code, which gives the section
}

var (
	eskd   = regexp.MustCompile(`^(\pL{3,4}\.(\d{6})\.\d{3})(?:-(\d\d(?:\.\d\d)?))?(?: ?((\pL{1,3})[\d.]*))?(-ЛУ)?$`)
	espd   = regexp.MustCompile(`^((?:RU\.|643\.)?\pL{3,4}\.\d{5})-(\d\d)(?: (\d\d) \d\d(?:-\d)?)?(?:-ЛУ)?$`)
	schema = regexp.MustCompile(`^[ПТ]?[ЭГПХКВЛРЕС][0-7]`)
)

// Parse never fails: text that follows no grammar is a designation of the system [Unknown].
func Parse(text string) Designation {
	text = norm.NFC.String(strings.ToUpper(strings.Join(strings.Fields(text), " ")))
	if m := eskd.FindStringSubmatch(text); m != nil {
		d := Designation{Normal: m[1], System: "eskd", Base: m[1], Execution: m[3], Code: m[5], fullCode: m[4], digits: m[2]}
		if code := schema.FindString(d.fullCode); code != "" {
			d.Code = code
		}
		if d.Execution != "" {
			d.Normal += "-" + d.Execution
		}
		if d.Code != "" {
			d.Normal += " " + d.fullCode
		}
		d.Normal += m[6]
		return d
	}
	if m := espd.FindStringSubmatch(text); m != nil {
		return Designation{Normal: text, System: "espd", Base: m[1], Execution: m[2], Code: m[3], fullCode: m[3]}
	}
	return Designation{Normal: text, System: Unknown, Base: text}
}

// Base returns the base that text names, in normal form.
// It is not exact if the text says more than a base does, such as a code or an execution.
func Base(text string) (base string, exact bool) {
	d := Parse(text)
	return d.Base, d.Base == d.Normal
}

var twins = strings.NewReplacer("A", "А", "B", "В", "C", "С", "E", "Е", "H", "Н", "K", "К",
	"M", "М", "O", "О", "P", "Р", "T", "Т", "X", "Х", "Y", "У")

// normalCode is a document code as it stands in a normal form.
func normalCode(code string) string {
	return twins.Replace(strings.ToUpper(strings.TrimSpace(code)))
}
