package access

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dopusk/internal/message"
)

// A Place is a spot in a file. Lines and columns count from 1.
type Place struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

func (p Place) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// A Problem is something wrong at a place in the rules.
type Problem struct {
	Place
	Message string         `json:"message"`
	Origin  message.Origin `json:"-"` // for the portal, which translates it
}

func (p Problem) String() string { return p.Place.String() + ": " + p.Message }

// Problems is an error that reads as one problem a line.
type Problems []Problem

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.String()
	}
	return strings.Join(lines, "\n")
}

// Sorted puts the problems in reading order and drops the repeats that YAML aliases bring.
func (ps Problems) Sorted() Problems {
	slices.SortFunc(ps, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column, cmp.Compare(a.Message, b.Message))
	})
	return slices.CompactFunc(ps, func(a, b Problem) bool { return a.Place == b.Place && a.Message == b.Message })
}

// DidYouMean returns a clause to end a message with, or nothing if no id is close to the typed text.
// People who mean an id often type its name, so names are searched too.
func DidYouMean(typed string, names map[string]string) string {
	return message.Plain.Text(message.DidYouMean(typed, names))
}
