package classify

import "slices"

// eskd reads АБВГ.468332.001-01 СБ (GOST 2.201, 2.113), and АБВГ.425790.001.П2 (GOST 34.201).
func (s *scanner) eskd() bool {
	number := func() bool {
		start := len(s.out)
		if !s.digits(6) {
			return false
		}
		s.found.digits = s.since(start)
		return s.dot() && s.number(3, 3)
	}
	if !s.organisation(number) && (!s.word("RU") || !s.dot() || !s.organisation(number)) {
		return false
	}
	if s.endBase("eskd"); !s.try(s.systemCode) {
		s.execution()
		s.documentCode()
	}
	return true
}

// organisation reads one, its dot, and then the number. Where the dot is left out, only the number
// can tell whether the last О of АБВО is a letter.
func (s *scanner) organisation(number func() bool) bool {
	for n := min(4, len(s.run(isLetter))); n >= 3; n-- {
		if s.try(func() bool { return s.name(n) && s.looseDot() && number() }) {
			return true
		}
	}
	return s.try(func() bool { return s.digits(8) && s.atNumberEnd() && s.looseDot() && number() })
}

// execution reads -01, -001 or -01.05.
func (s *scanner) execution() {
	start := len(s.out) + len("-")
	if s.try(func() bool { return s.dash() && slices.ContainsFunc(s.run(isAlnum), isDigit) && s.number(2, 3) }) {
		s.try(func() bool { return s.dot() && s.number(2, 2) })
		s.found.Execution = s.since(start)
	}
}

// systemCode reads .П2.01.1-2.М: the code, its number, the edition, the part, and the mark of a machine medium.
func (s *scanner) systemCode() bool {
	if !s.dot() {
		return false
	}
	word := s.run(isAlnum)
	if len(word) != 2 || isDigit(word[0]) || slices.ContainsFunc(word, func(r rune) bool { return isLatin(cyrillic(r)) }) {
		return false
	}
	s.found.System = "as"
	s.takeCode(len(word), readCode("as", word))
	if s.try(func() bool { return s.dot() && s.number(2, 2) && s.atWordEnd() }) {
		s.try(func() bool { return s.dot() && s.number(1, 1) && s.atWordEnd() })
	}
	s.part()
	s.try(func() bool { return s.dot() && s.word("М") && s.atWordEnd() })
	s.sheet()
	return true
}

func (s *scanner) part() { s.try(func() bool { return s.dash() && s.number(1, 2) && s.atWordEnd() }) }

// old reads the departmental РР3.059.004, 5Б2.840.494, 2.791.026 and 3ТС.676.004.
func (s *scanner) old() bool {
	number := func(class rune) bool {
		start := len(s.out) + len(".")
		if !s.dot() || !s.digits(3) {
			return false
		}
		s.found.digits = string(class) + s.since(start)
		return s.dot() && s.number(3, 3)
	}
	classFirst := func() bool {
		class := asDigit(s.peek(0))
		return s.digits(1) && len(s.run(isLetter)) == 2 && s.name(2) && number(class)
	}
	found := false
	for _, n := range [...]int{3, 2, 0} {
		found = found || s.try(func() bool {
			if n > 0 && !s.department(n) {
				return false
			}
			class := asDigit(s.peek(0))
			return s.digits(1) && number(class)
		})
	}
	if !found && !classFirst() {
		return false
	}
	s.endBase("old")
	s.execution()
	s.documentCode()
	return true
}

// department reads n letters, or a letter and a digit in either order.
func (s *scanner) department(n int) bool {
	word := s.run(isAlnum)
	if len(word) < n || !slices.ContainsFunc(word[:n], isLetter) || n == 3 && slices.ContainsFunc(word[:n], isDigit) {
		return false
	}
	s.name(n)
	s.skip(".,")
	s.skip(" ")
	return true
}

// espd reads RU.АБВГ.00001-01 34 01-1 (GOST 19.103).
func (s *scanner) espd() bool {
	number := func() bool {
		if !s.try(func() bool { return s.digits(5) }) && (!s.digits(2) || !s.dot() || !s.digits(2)) {
			return false
		}
		s.endBase("espd")
		start := len(s.out) + len("-")
		if !s.dash() || !s.number(2, 2) {
			return false
		}
		s.found.Execution = s.since(start)
		return true
	}
	country := func() bool {
		return (s.try(func() bool { return s.word("RU") }) || s.word("643")) && s.atWordEnd() && s.looseDot()
	}
	bare := func() bool { // file names drop the organisation
		s.skip(".")
		return len(s.run(isDigit)) == 5 && number()
	}
	if !s.try(func() bool { return country() && s.developer(number) }) && !s.developer(number) && !bare() {
		return false
	}
	if s.try(s.programKind) && s.try(func() bool { return s.space() && s.number(2, 2) && s.atWordEnd() }) {
		s.part()
	}
	s.sheet()
	return true
}

// developer is looser than an organisation of ЕСКД: Фг and А.В occur.
func (s *scanner) developer(number func() bool) bool {
	n := len(s.run(func(r rune) bool { return isLetter(r) || r == '.' }))
	for n = min(n, 12); n >= 2 && isLetter(s.peek(0)); n-- {
		if isLetter(s.peek(n-1)) && s.try(func() bool { return s.name(n) && s.looseDot() && number() }) {
			return true
		}
	}
	return s.organisation(number)
}

func (s *scanner) space() bool { return s.skip(" _") && s.write(" ") }

func (s *scanner) programKind() bool {
	s.skip(" _")
	s.write(" ")
	word := s.run(isAlnum)
	start := len(s.out)
	switch {
	case len(word) != 2 || isSheet(word):
		return false
	case s.try(func() bool { return s.digits(2) }):
		s.found.Code, s.found.fullCode = s.since(start), s.since(start)
	default:
		s.takeCode(len(word), readCode("espd", word))
	}
	return true
}

// estd reads АБВГ.10100.00001 (GOST 3.1201), whose first two digits are the kind.
func (s *scanner) estd() bool {
	found := s.organisation(func() bool {
		start := len(s.out)
		if !s.digits(2) {
			return false
		}
		s.found.Code, s.found.fullCode = s.since(start), s.since(start)
		return s.digits(3) && s.dot() && s.number(5, 5)
	})
	s.endBase("estd")
	return found
}
