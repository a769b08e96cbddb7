package classify

import "strings"

const commonOrganisation, commonNumber = "АБВГ", ".999999.999"

// cutCommonBase cuts off a base of the commonest form, АБВГ.468332.001, if it is normal already.
func cutCommonBase(text string) (base, tail string, ok bool) {
	const number, end = len(commonOrganisation), len(commonOrganisation + commonNumber)
	if len(text) < end {
		return "", "", false
	}
	for i := 0; i < number; i += len("А") {
		if letter := text[i : i+len("А")]; letter[0] != "А"[0] || letter[1] < "А"[1] || letter[1] > "Я"[1] {
			return "", "", false
		}
	}
	for i, c := range []byte(text[number:end]) {
		if want := commonNumber[i]; c != want && (want != '9' || !isDigit(rune(c))) {
			return "", "", false
		}
	}
	return text[:end], text[end:], true
}

// cutExecution cuts off -01, if it is there.
func cutExecution(tail string) (execution, rest string) {
	if len(tail) >= len("-01") && tail[0] == '-' && isDigit(rune(tail[1])) && isDigit(rune(tail[2])) {
		return tail[1:3], tail[3:]
	}
	return "", tail
}

// readQuickly reads the commonest form, АБВГ.468332.001-01 СБ, when it is normal already. It gives what
// the grammars would, ten times as fast, which counts when a million cards are loaded.
func readQuickly(text string) (d Designation, ok bool) {
	base, tail, ok := cutCommonBase(text)
	execution, tail := cutExecution(tail)
	code, hasCode := strings.CutPrefix(tail, " ")
	if !ok || tail != "" && (!hasCode || !standardCodes[systemCode{"", code}]) {
		return d, false
	}
	return Designation{
		Normal: text, System: "eskd", Base: base, Execution: execution, Code: code,
		fullCode: code, digits: base[len(commonOrganisation+"."):][:6], bare: len(text),
	}, true
}

// SystemOf is the System that [Parse] gives, for which the commonest form need not be read to its end.
func SystemOf(text string) string {
	if _, tail, ok := cutCommonBase(text); ok {
		if _, tail = cutExecution(tail); tail == "" || tail[0] == ' ' {
			return "eskd"
		}
	}
	return Parse(text).System
}
