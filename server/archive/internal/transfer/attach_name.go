package transfer

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"dopusk/classify"
	"dopusk/data/catalog"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
)

// isLitter is true of what systems and editors leave in folders. File names of programs' documents
// may start with a dot too (.00066-01 46 01.doc), but then a digit follows.
func isLitter(name string) bool {
	return len(name) > 1 && name[0] == '.' && !unicode.IsDigit(rune(name[1])) || strings.HasPrefix(name, "~$") ||
		slices.Contains([]string{"thumbs.db", "desktop.ini", "__macosx"}, strings.ToLower(name))
}

// A cardFinder returns the card that a file's name leads to, or [refusal.ErrNotFound] with the reason.
type cardFinder func(v *core.View, name string) (*catalog.Card, error)

// sheetMark is the л1 of a drawing's first sheet. With a capital, it is only the code of an optical diagram.
var sheetMark = regexp.MustCompile(`(\d)[ _-]*л\.? ?\d+`)

func cardNamedBy(v *core.View, name string) (*catalog.Card, error) {
	card, err := cardStarting(v, name)
	if at := sheetMark.FindStringSubmatchIndex(name); at != nil && errors.Is(err, refusal.ErrNotFound) && strings.HasPrefix(classify.Parse(name).Code, "Л") {
		return cardStarting(v, name[:at[3]]+name[at[1]:])
	}
	return card, err
}

// cardStarting finds the card with the longest designation that a file's name starts with. It never
// cuts into a designation that it can read: a drawing must not be filed under its specification.
func cardStarting(v *core.View, name string) (*catalog.Card, error) {
	d := classify.Parse(name)
	least := len(d.WithoutRest())
	if d.System == classify.Unknown {
		least = 1
	}
	for end := len(d.Normal); end >= least; end-- {
		if !startsRest(d.Normal[end:]) && end != len(d.WithoutRest()) {
			continue
		}
		if _, found := v.Cards.Document(d.Normal[:end]); found {
			return v.Stored(d.Normal[:end])
		}
	}
	switch {
	case d.System == classify.Unknown:
		return nil, refusal.New(refusal.ErrNotFound, "attach.NoDesignation")
	case d.System == "espd" && len(d.Base) == len("00001"):
		return programNamedBy(v, d.WithoutRest())
	}
	return nil, refusal.New(refusal.ErrNotFound, "attach.NoCard", d.WithoutRest())
}

// startsRest is false of .001, which is no extension.
func startsRest(text string) bool {
	return text == "" || strings.ContainsRune(" _(", rune(text[0])) || len(text) > 1 && text[0] == '.' && !unicode.IsDigit(rune(text[1]))
}

// programNamedBy finds a program's document by a designation that lacks the organisation.
func programNamedBy(v *core.View, ending string) (*catalog.Card, error) {
	set, err := v.Cards.All().Search(ending)
	if err != nil {
		return nil, err
	}
	found := slices.DeleteFunc(set.After("", set.Len()), func(designation string) bool { return !strings.HasSuffix(designation, "."+ending) })
	switch len(found) {
	case 0:
		return nil, refusal.New(refusal.ErrNotFound, "attach.NoEnding", ending)
	case 1:
		return v.Stored(found[0])
	}
	return nil, refusal.New(refusal.ErrNotFound, "attach.Ambiguous", message.Or(found))
}
