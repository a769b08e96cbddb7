package classify

import (
	"regexp"
	"slices"
	"strings"
)

// The grammars here have fields of any length.

// tu reads ТУ 4211-022-46526536-2009 (GOST 2.114), its older forms, and those of neighbouring countries.
func (s *scanner) tu() bool {
	if !s.word("ТУ") {
		return false
	}
	s.skip(" _-.")
	s.write(" ")
	start := len(s.out)
	s.try(func() bool {
		n := len(s.run(isLetter))
		return n >= 1 && n <= 2 && s.name(n) && s.space()
	})
	if !isDigit(asDigit(s.peek(0))) || !s.tuField() || !s.nextTUField() {
		return false
	}
	for s.nextTUField() {
	}
	s.found.System, s.found.Base, s.found.Code, s.found.fullCode = "tu", s.since(start), "ТУ", "ТУ"
	if dash := strings.LastIndexByte(s.found.Base, '-'); dash > 0 && year.MatchString(s.found.Base[dash:]) {
		s.found.Base = s.found.Base[:dash]
	}
	s.sheet()
	return true
}

var year = regexp.MustCompile(`^-(19|20)?\d\d$`)

func (s *scanner) nextTUField() bool {
	return s.try(func() bool { return s.dot() && s.tuField() }) || s.try(func() bool { return s.dash() && s.tuField() })
}

// tuField reads digits, which a letter may lead (ТУ 16.К71-077-90).
func (s *scanner) tuField() bool {
	if isLetter(asDigit(s.peek(0))) {
		s.name(1)
	}
	field := s.run(func(r rune) bool { return isDigit(asDigit(r)) })
	return slices.ContainsFunc(field, isDigit) && s.digits(len(field))
}

// automotive reads a model and a seven-digit part: 740.1002010-01, 21083-100026001.
func (s *scanner) automotive() bool {
	model := s.run(isAlnum)
	if len(model) < 2 || len(model) > 7 || !isDigit(model[0]) {
		return false
	}
	if !s.try(func() bool { return s.digits(len(model)) }) {
		s.name(len(model))
	}
	if !s.dot() && !s.dash() || !s.digits(7) {
		return false
	}
	s.endBase("subject")
	if start := len(s.out) + len("-"); s.atNumberEnd() {
		s.execution()
	} else if s.write("-") && s.number(2, 2) {
		s.found.Execution = s.since(start)
	} else {
		return false
	}
	s.documentCode()
	return true
}

// subject reads any index with at least two groups of digits after it: 3536.05.00.000, ТС-52.00.00.000.
func (s *scanner) subject() bool {
	end := s.subjectEnd()
	if end == 0 || date.MatchString(string(s.text[:end])) {
		return false
	}
	alphabet := alphabetOf(s.text[:end])
	for s.at < end {
		field := s.run(isAlnum)
		field = field[:min(len(field), end-s.at)]
		if len(field) == 0 {
			s.take(s.peek(0))
		} else if !slices.ContainsFunc(field, isDigit) || !s.try(func() bool { return s.digits(len(field)) }) {
			for _, r := range field {
				s.take(alphabet(r))
			}
		}
	}
	s.endBase("subject")
	s.execution()
	s.documentCode()
	return true
}

var date = regexp.MustCompile(`^(\d\d?\.\d\d\.(19|20)\d\d|(19|20)\d\d\.[01]\d\.[0-3]\d)$`)

// subjectEnd returns where the last pair of groups ends, or 0.
func (s *scanner) subjectEnd() (end int) {
	defer func() { s.at = 0 }()
	if n := len(s.run(isLetter)); n > 0 && n <= 5 && s.peek(n) == ' ' && isDigit(s.peek(n+1)) {
		s.at = n + 1
	}
	groups := 0
	for afterDot := false; !s.atWordEnd(); {
		field, digits := s.run(isAlnum), s.run(func(r rune) bool { return isDigit(asDigit(r)) })
		if len(digits) < len(field) { // a code is glued on, and may start with З or О
			digits = s.run(isDigit)
		}
		if groups++; !afterDot || len(digits) < 2 || len(digits) > 4 || !slices.ContainsFunc(digits, isDigit) {
			groups = 0
		} else if groups >= 2 {
			end = s.at + len(digits)
		}
		if len(digits) < len(field) {
			groups = 0
		}
		s.at += len(field)
		if afterDot = s.peek(0) == '.'; !s.skip(".-") {
			break
		}
	}
	return end
}
