package classify

import "strings"

// readQuickly reads the commonest form, АБВГ.468332.001 СБ, when it is normal already. It gives what
// the grammars would, ten times as fast, which counts when a million cards are loaded.
func readQuickly(text string) (d Designation, ok bool) {
	const organisation, shape = len("АБВГ"), ".999999.999"
	base, code, hasCode := strings.Cut(text, " ")
	if len(base) != organisation+len(shape) || hasCode && !standardCodes[systemCode{"", code}] {
		return d, false
	}
	for _, r := range base[:organisation] {
		if r < 'А' || r > 'Я' {
			return d, false
		}
	}
	for i, c := range []byte(base[organisation:]) {
		if c != shape[i] && (shape[i] != '9' || !isDigit(rune(c))) {
			return d, false
		}
	}
	return Designation{Normal: text, System: "eskd", Base: base, Code: code, fullCode: code, digits: base[organisation+1:][:6], bare: len(text)}, true
}
