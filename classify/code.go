package classify

import (
	"slices"
	"strings"
	"unicode"

	"dopusk/internal/message"
)

// A code is a document code in normal form, such as РЭ1.
type code struct {
	kind, part string // РЭ and 1
	known      bool   // the standards have the kind
	note       *message.Message
}

// standardCodes must not depend on the site, whose rules could otherwise change a card's identity.
var standardCodes = func() map[systemCode]bool {
	codes := map[systemCode]bool{}
	for _, t := range builtinTypes {
		system, _ := splitID(t.ID)
		codes[systemCode{system, t.Code}] = t.Code != ""
	}
	return codes
}()

// readCode keeps a code that is valid as typed, and repairs one that has exactly one valid look-alike.
func readCode(system string, word []rune) code {
	typed := strings.Map(cyrillic, string(word))
	c := splitCode(system, typed)
	if c.known || len(word) > 5 {
		return c
	}
	var repairs []code
	for _, other := range lookAlikes([]rune(typed)) {
		if repair := splitCode(system, other); repair.known && strings.HasSuffix(typed, repair.part) {
			repairs = append(repairs, repair)
		}
	}
	if len(repairs) == 1 {
		c = repairs[0]
		c.note = message.New("designation.CodeRepaired", typed, c.kind+c.part)
	} else if strings.ContainsFunc(typed, isLatin) {
		c = splitCode(system, strings.Map(latin, typed))
	}
	return c
}

// splitCode takes the longest kind that leaves only digits: Э31 is Э3, part 1.
func splitCode(system, text string) code {
	letters := strings.TrimRightFunc(text, isDigit)
	for end := min(len(text), len(letters)+1); end >= len(letters); end-- {
		if standardCodes[systemCode{system, text[:end]}] {
			return code{kind: text[:end], part: text[end:], known: true}
		}
	}
	if system != "" {
		return code{kind: text}
	}
	return code{kind: letters, part: text[len(letters):]}
}

var confused = map[rune]rune{'О': '0', '0': 'О', 'З': '3', '3': 'З', 'Б': '6', '6': 'Б'}

func lookAlikes(word []rune) []string {
	if len(word) == 0 {
		return []string{""}
	}
	var all []string
	for _, tail := range lookAlikes(word[1:]) {
		all = append(all, string(word[0])+tail)
		if other, ok := confused[word[0]]; ok {
			all = append(all, string(other)+tail)
		}
	}
	return all
}

// takeCode moves over n characters and writes the code for them.
func (s *scanner) takeCode(n int, c code) {
	s.found.Code, s.found.fullCode = c.kind, c.kind+c.part
	if c.note != nil {
		s.found.notes = append(slices.Clip(s.found.notes), c.note)
	} else if s.found.fullCode != string(s.text[s.at:s.at+n]) {
		s.folded = true
	}
	s.at += n
	s.write(s.found.fullCode)
}

// documentCode reads whichever are there of a code of ЕСКД, its part and a sheet's mark.
func (s *scanner) documentCode() {
	s.try(func() bool {
		s.skip(" ")
		loose := s.skip("-_") // as in a file's name, where anything may follow
		s.skip(" ")
		word := s.run(isAlnum)
		if len(word) == 0 || isSheet(word) {
			return false
		}
		start := len(s.out) + len(" ")
		s.write(" ")
		if !s.try(s.codeWithSmallLetter) {
			c := readCode("", word)
			if !c.known && (loose || !looksLikeCode(c)) {
				return false
			}
			s.takeCode(len(word), c)
			s.codePart()
		}
		s.found.fullCode = s.since(start)
		return true
	})
	s.sheet()
}

// codeWithSmallLetter reads ПСа as ПС-А, but leaves Сб to be СБ.
func (s *scanner) codeWithSmallLetter() bool {
	word := s.run(isAlnum)
	last := len(word) - 1
	if last < 1 || !unicode.IsLower(s.typed[s.at+last]) || !slices.Equal(s.typed[s.at:s.at+last], word[:last]) {
		return false
	}
	c := readCode("", word[:last])
	if whole := readCode("", word); !c.known || whole.known && (last == 1 || whole.note == nil) {
		return false
	}
	s.takeCode(last, c)
	return s.write("-") && s.name(1)
}

// codePart reads the .1 of Э3.1, and the -О of ЗИ-О.
func (s *scanner) codePart() {
	s.try(func() bool { return s.dot() && isDigit(s.peek(0)) && s.number(1, 2) && s.atWordEnd() })
	s.try(func() bool {
		if !s.skip("-") {
			return false
		}
		word := s.run(isAlnum)
		return len(word) >= 1 && len(word) <= 2 && !isSheet(word) && s.write("-") && s.name(len(word))
	})
}

// looksLikeCode errs towards yes. A misspelt code then makes the type unknown, which denials catch;
// taken for a title, it would make the document a specification.
func looksLikeCode(c code) bool {
	kind := []rune(c.kind)
	return len(kind) >= 1 && len(kind) <= 3 && len(c.part) <= 3 && !slices.ContainsFunc(kind, isDigit) && !slices.Contains(shortWords, c.kind)
}

// shortWords are the words of a code's length that often follow a designation.
var shortWords = strings.Fields(`ИЗМ РЕД ВЕР СТР ТОМ ЭКЗ ИНВ ОТ НА ДЛЯ ВИД
	ВАЛ ОСЬ ЩИТ БАК НОЖ ДНО ЛЮК ЗУБ ШАР ЧАН УХО ПАЗ ЛУЧ REV VER OLD NEW PDF DWG V`)

// isSheet reports whether the word marks an approval sheet or a certifying one.
func isSheet(word []rune) bool {
	return len(word) == 2 && slices.Contains([]string{"ЛУ", "УЛ", "УД"}, strings.Map(cyrillic, string(word)))
}

func (s *scanner) sheet() {
	s.try(func() bool {
		s.skip(" ")
		s.skip("-_")
		s.skip(" ")
		return isSheet(s.run(isAlnum)) && s.write("-") && s.name(2)
	})
}

// normalCode is a code of ЕСКД or of another system as it stands in a normal form.
func normalCode(system, text string) string {
	word, part, hasPart := strings.Cut(strings.Map(upper, tidy(text)), "-")
	c := readCode(system, []rune(word))
	if hasPart {
		return c.kind + c.part + "-" + strings.Map(alphabetOf([]rune(part)), part)
	}
	return c.kind + c.part
}
