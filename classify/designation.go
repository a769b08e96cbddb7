// Package classify reads a GOST designation and tells the document's type, section and class.
// It does no I/O.
package classify

import (
	"regexp"
	"strings"

	"dopusk/internal/message"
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
	Code      string   // without a part number
	Rest      string   // the text after a whole designation, as typed; Normal ends in it
	Notes     []string // what was repaired, or is in doubt

	notes    []*message.Message // the same, in any language
	fullCode string             // with the part number, which a site's own type may claim
	digits   string             // the classification code, which gives the section
	bare     int                // the length of Normal without the rest
	notice   bool               // it is that of a change notice
}

// WithoutRest is the normal form less the text that follows it, such as a title or a file's extension.
func (d Designation) WithoutRest() string { return d.Normal[:d.bare] }

// Parse never fails: text that follows no grammar is a designation of the system [Unknown].
func Parse(text string) Designation {
	d, ok := readQuickly(text)
	if ok {
		return d
	}
	d = read(text)
	// A repair can let another grammar read further. The normal form must mean itself, so it has the last word.
	for tries := 0; d.Normal != text && tries < 4; tries++ {
		text = d.Normal
		again := read(text)
		if again.notes = d.notes; strings.EqualFold(again.Rest, d.Rest) {
			again.Rest = d.Rest
		}
		d = again
	}
	if d.Rest != "" {
		d.notes = append(d.notes, message.New("designation.HasRest", d.Rest))
	}
	for _, note := range d.notes {
		d.Notes = append(d.Notes, note.Error())
	}
	return d
}

// The grammar that reads most wins, and of two that read as much, the earlier.
var grammars = []func(*scanner) bool{
	(*scanner).estd, (*scanner).eskd, (*scanner).espd, (*scanner).old, (*scanner).tu, (*scanner).automotive, (*scanner).subject,
}

// notice is the organisation, the serial number and the year of a change notice (GOST 2.503). It is no grammar,
// which would repair the text: cards are stored under the normal form that such a text has as an unknown one.
var notice = regexp.MustCompile(`^([А-Я]{4}|\d{8})\.\d{1,5}-(19|20)?\d\d( ?(ИИ|ДИ|ПИ|ДПИ))?$`)

func read(text string) Designation {
	s := newScanner(text)
	best, most := Designation{System: Unknown}, 0
	for _, grammar := range grammars {
		if s.restart(); grammar(s) && s.at > most {
			best, most = s.result(), s.at
		}
		if most == len(s.text) {
			break
		}
	}
	if most == 0 {
		best.Normal = string(s.text)
		best.Base, best.bare = best.Normal, len(best.Normal)
		if best.notice = notice.MatchString(best.Normal) && !strings.HasPrefix(best.Normal, "ГОСТ"); best.notice {
			best.System = "eskd"
		}
	}
	return best
}

// Base returns the base that text names, in normal form.
// It is not exact if the text says more than a base does, such as a code or an execution.
func Base(text string) (base string, exact bool) {
	// Two kinds of base are no designation by themselves, so they are read with the missing part made up.
	if d := Parse(text + "-01"); d.System == "espd" && d.Normal == d.Base+"-01" {
		return d.Base, true
	}
	d := Parse(text)
	if tu := Parse("ТУ " + text + "-01"); tu.System == "tu" && tu.Rest == "" && (d.System == Unknown || d.Rest != "" && d.System == "subject") {
		return tu.Base, true
	}
	return d.Base, d.Base == d.Normal
}
