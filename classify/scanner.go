package classify

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"dopusk/internal/message"
)

// A scanner reads a designation and writes its normal form as it goes. A method that returns
// false may have moved it, so whatever is optional is read inside try.
type scanner struct {
	typed, text []rune // text is typed in upper case
	out         []byte
	state
}

type state struct {
	at     int
	folded bool // a look-alike was replaced
	found  Designation
}

func newScanner(text string) *scanner {
	text = tidy(text)
	s := &scanner{typed: []rune(text), out: make([]byte, 0, len(text)+8)}
	s.text = make([]rune, len(s.typed))
	for i, r := range s.typed {
		s.text[i] = upper(r)
	}
	if !isTidy(text) { // a capital may compose with a mark that its small letter does not
		if composed := norm.NFC.String(string(s.text)); composed != string(s.text) {
			s.text = []rune(composed)
			s.typed = s.text
		}
	}
	return s
}

func (s *scanner) restart() { s.state, s.out = state{}, s.out[:0] }

func (s *scanner) result() Designation {
	d := s.found
	d.Normal, d.bare = string(s.out), len(s.out)
	if s.at < len(s.text) {
		d.Normal += string(s.text[s.at:])
		d.Rest = strings.TrimSpace(string(s.typed[s.at:]))
	}
	if s.folded {
		d.notes = append(d.notes, message.New("designation.LookAlikes"))
	}
	return d
}

// try undoes a reading that fails.
func (s *scanner) try(read func() bool) bool {
	before, written := s.state, len(s.out)
	if read() {
		return true
	}
	s.state, s.out = before, s.out[:written]
	return false
}

// peek returns 0 past the end.
func (s *scanner) peek(ahead int) rune {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

// run returns the characters ahead that pass the test.
func (s *scanner) run(test func(rune) bool) []rune {
	n := 0
	for test(s.peek(n)) {
		n++
	}
	return s.text[s.at : s.at+n]
}

func (s *scanner) atWordEnd() bool   { return !isAlnum(s.peek(0)) }
func (s *scanner) atNumberEnd() bool { return !isDigit(s.peek(0)) }

// write always succeeds, so that it can stand in a chain.
func (s *scanner) write(text string) bool {
	s.out = append(s.out, text...)
	return true
}

// take moves over one character, and writes r for it.
func (s *scanner) take(r rune) {
	s.folded = s.folded || r != s.text[s.at]
	s.out = utf8.AppendRune(s.out, r)
	s.at++
}

// skip moves over one of the characters, if it is next, and writes nothing.
func (s *scanner) skip(oneOf string) bool {
	if strings.ContainsRune(oneOf, s.peek(0)) {
		s.at++
		return true
	}
	return false
}

// word reads the given word in either alphabet.
func (s *scanner) word(want string) bool {
	for _, r := range want {
		if cyrillic(s.peek(0)) != cyrillic(r) {
			return false
		}
		s.take(r)
	}
	return true
}

func (s *scanner) dot() bool { return s.skip(".") && s.write(".") }

func (s *scanner) dash() bool {
	s.skip(" ")
	found := s.skip("-")
	s.skip(" ")
	return found && s.write("-")
}

// looseDot reads the dot after an organisation, for which people type a comma, a space or nothing.
func (s *scanner) looseDot() bool {
	s.skip(" ")
	s.skip(".,_")
	s.skip(" ")
	return s.write(".")
}

// digits reads exactly n digits, or letters that look like them.
func (s *scanner) digits(n int) bool {
	for range n {
		if !isDigit(asDigit(s.peek(0))) {
			return false
		}
		s.take(asDigit(s.peek(0)))
	}
	return true
}

// number reads from least to most digits. Beyond the least only true ones count, for a code such as ЗИ may follow.
func (s *scanner) number(least, most int) bool {
	if !s.digits(least) {
		return false
	}
	for n := least; n < most && isDigit(s.peek(0)); n++ {
		s.take(s.peek(0))
	}
	return s.atNumberEnd()
}

// name takes the next n characters into one alphabet.
func (s *scanner) name(n int) bool {
	word := s.text[s.at : s.at+n]
	alphabet := alphabetOf(word)
	for _, r := range word {
		s.take(alphabet(r))
	}
	return true
}

// since returns what was written from the offset on.
func (s *scanner) since(offset int) string { return string(s.out[offset:]) }

// endBase says that all that was written so far is the base.
func (s *scanner) endBase(system string) { s.found.System, s.found.Base = system, s.since(0) }
