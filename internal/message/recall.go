package message

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Recall finds the message of a text that was stored in [Plain]. A text that no message gives stays as it is.
func Recall(english string) *Message {
	for _, p := range patterns() {
		if !strings.Contains(english, p.longest) {
			continue
		}
		if m := p.read(english); m != nil && m.Error() == english {
			return m
		} else if m != nil { // to try on would let a crafted text cost more at each level of nesting
			break
		}
	}
	return Concat(english)
}

// A pattern reads the arguments back out of one format.
type pattern struct {
	key     Key
	longest string // of the stretches between verbs
	verbs   []verb
	letters []string // of the verbs
	regexp  func() *regexp.Regexp
}

var (
	anyVerb  = regexp.MustCompile(`%(?:\[\d\])?([a-z])`)
	ownWord  = regexp.MustCompile(`[a-z]{2}`)
	captures = map[string]string{"d": `(\d+)`, "q": `("(?:[^"\\]|\\.)*")`}
)

// patterns has the most telling first.
var patterns = sync.OnceValue(func() (all []pattern) {
	for key, format := range Plain.catalog().formats {
		stretches := anyVerb.Split(format, -1)
		p := pattern{key: key, verbs: verbsOf(format), longest: slices.MaxFunc(stretches, func(a, b string) int { return len(a) - len(b) })}
		source := regexp.QuoteMeta(stretches[0])
		for i, match := range anyVerb.FindAllStringSubmatch(format, -1) {
			p.letters = append(p.letters, match[1])
			source += cmp.Or(captures[match[1]], "(.*?)") + regexp.QuoteMeta(stretches[i+1])
		}
		p.regexp = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("(?s)^" + source + "$") })
		if ownWord.MatchString(p.longest) {
			all = append(all, p)
		}
	}
	slices.SortFunc(all, func(a, b pattern) int { return cmp.Or(len(b.longest)-len(a.longest), cmp.Compare(a.key, b.key)) })
	return all
})

// kinds are the only single words that are translated as arguments. Any other may be a login, such as admin.
var kinds = []string{"user", "group", "position", "product", "type", "section", "class", "label", "status", "title", "reason", "note"}

func (p pattern) read(english string) *Message {
	match := p.regexp().FindStringSubmatch(english)
	if match == nil {
		return nil
	}
	var args []any
	for i, text := range match[1:] {
		var arg any = text
		switch {
		case p.letters[i] == "d":
			arg, _ = strconv.Atoi(text) // if it fails, the message does not give the text back
		case p.letters[i] == "q":
			arg, _ = strconv.Unquote(text)
		case slices.Contains(kinds, text):
			arg = Word(text)
		case strings.Contains(text, " "):
			arg = Recall(text)
		}
		for len(args) < p.verbs[i].argument {
			args = append(args, nil)
		}
		args[p.verbs[i].argument-1] = arg
	}
	return New(p.key, args...)
}
