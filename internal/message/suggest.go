package message

import (
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// DidYouMean returns a clause to end a message with, or nil if no id is close to the typed text.
// It takes the names by id, since people who mean an id often type its name.
func DidYouMean(typed string, names map[string]string) *Message {
	typed = strings.ToLower(typed)
	length := utf8.RuneCountInString(typed)
	best, least := "", min((length+2)/3, length-1, 3)+1
	for id, name := range names {
		for _, known := range [...]string{id, name} {
			if gap := utf8.RuneCountInString(known) - length; known == "" || max(gap, -gap) > least {
				continue
			}
			distance := levenshtein.ComputeDistance(typed, strings.ToLower(known))
			if distance < least || distance == least && id < best {
				best, least = id, distance
			}
		}
	}
	if best == "" {
		return nil
	}
	return New("word.DidYouMean", best)
}
