package classify

import (
	"slices"
	"strings"
)

// A Pattern finds any part of a designation, typed as loosely as a whole one may be.
type Pattern struct {
	text []rune
	// sure is set when the text shows which of О and 0, or З and 3, it means.
	sure bool
}

// Patterns reads what a person typed into a search box. A designation is found if any of them matches.
func Patterns(typed string) []Pattern {
	text := []rune(strings.Map(upper, tidy(typed)))
	repaired := ""
	if d := Parse(typed); d.System != Unknown && d.Rest == "" {
		repaired = d.Normal
	} else if c := readCode("", text); c.known {
		repaired = c.kind + c.part
	}
	patterns := []Pattern{{text, repaired != "" || !slices.ContainsFunc(text, isDigit)}}
	if repaired != "" && repaired != string(text) {
		patterns = append(patterns, Pattern{[]rune(repaired), true})
	}
	return patterns
}

// Key is a part of the [Key] of every designation that matches.
func (p Pattern) Key() string { return Key(string(p.text)) }

// Key is a normal form less all that loose typing can change. It is for indexes.
func Key(normal string) string { return string(AppendKey(nil, normal)) }

// AppendKey appends the characters of the [Key].
func AppendKey(key []rune, normal string) []rune {
	for _, r := range normal {
		if !isGap(r) {
			key = append(key, asDigit(cyrillic(r)))
		}
	}
	return key
}

func isGap(r rune) bool { return r == ' ' || r == '.' || r == ',' }

// Matches reports whether the pattern is a part of the designation, which is in normal form.
func (p Pattern) Matches(normal string) bool {
	var room [64]rune
	designation := room[:0]
	for _, r := range normal {
		designation = append(designation, r)
	}
	for start := range designation {
		if p.matchesAt(designation, start) {
			return true
		}
	}
	return false
}

func (p Pattern) matchesAt(designation []rune, i int) bool {
	for want := p.text; len(want) > 0; i++ {
		switch {
		case i == len(designation):
			return false
		case isOptional(designation, i):
			for len(want) > 0 && isGap(want[0]) {
				want = want[1:]
			}
		case p.same(want[0], designation[i]):
			want = want[1:]
		default:
			return false
		}
	}
	return true
}

func (p Pattern) same(a, b rune) bool {
	a, b = cyrillic(a), cyrillic(b)
	return a == b || !p.sure && asDigit(a) == asDigit(b)
}

// isOptional is true of the dot after an organisation and of the space before a code. Other dots count:
// 001 is no part of 468300.123.
func isOptional(designation []rune, i int) bool {
	if !isGap(designation[i]) || i == 0 || i+1 == len(designation) {
		return false
	}
	before, after := designation[i-1], designation[i+1]
	return isLetter(before) && isDigit(after) || designation[i] == ' ' && isLetter(after)
}
