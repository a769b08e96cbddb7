// Package scope names the kinds of route that a token can be limited to.
package scope

import (
	"slices"
	"strings"

	"dopusk/internal/message"
)

// A Set holds kinds of route. Its text is their names, with commas between.
type Set uint8

// The kinds of route.
const (
	Decide Set = 1 << iota
	Cards
	Files
	Filter
	Bundles
	Metrics
)

// Names are in the order of the kinds.
var Names = []string{"decide", "cards", "files", "filter", "bundles", "metrics"}

// Admits reports whether a token of this scope may use a route of the kind. A route of no kind is for tokens of no scope.
func (s Set) Admits(kind Set) bool { return s == 0 || s&kind != 0 }

func (s Set) String() string {
	var names []string
	for i, name := range Names {
		if s&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}

// MarshalText gives what String does.
func (s Set) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText adds to the scope, so that a flag may repeat. It refuses an empty text, which would give every route.
func (s *Set) UnmarshalText(text []byte) error {
	for name := range strings.SplitSeq(string(text), ",") {
		i := slices.Index(Names, strings.ToLower(strings.TrimSpace(name)))
		if i < 0 {
			return message.New("token.BadScope", name, strings.Join(Names, ", "))
		}
		*s |= 1 << i
	}
	return nil
}
