package core

import (
	"fmt"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/message"
)

// A View is the rules and the cards at one moment. A request reads it once, and so never sees a mix.
type View struct {
	*Rules
	Cards *catalog.Snapshot
}

// Find looks a designation up, however it is typed. Most come in normal form, and need no parsing.
func (v *View) Find(typed string) (access.Document, bool) {
	if document, found := v.Cards.Document(typed); found {
		return document, true
	}
	return v.Cards.Document(classify.Parse(typed).Normal)
}

// CheckDefined may name any id in its hint, so its error is not for a user from whom products are hidden.
func (v *View) CheckDefined(id access.ID) error {
	if !v.Model.Defines(id) {
		return unknownID(id, v.Model.Names(id.Kind))
	}
	return nil
}

func unknownID(id access.ID, names map[string]string) error {
	if id.Kind == "status" { // the rules do not define these
		return message.New("status.Unknown", id.ID)
	}
	return message.New("input.UnknownID", message.Word(id.Kind), id.ID, message.DidYouMean(id.ID, names))
}

// Stored reads a card that the view is known to have.
func (v *View) Stored(designation string) (*catalog.Card, error) {
	cards, err := v.Cards.Cards(designation)
	if err != nil {
		return nil, err
	}
	if cards[0] == nil {
		return nil, fmt.Errorf("the catalog has lost the card %s: run `dopusk verify`", designation)
	}
	return cards[0], nil
}

// HasUser reports whether the rules have the login.
func (v *View) HasUser(user string) bool { return v.Model.Defines(access.ID{Kind: "user", ID: user}) }
