// Package versions finds and adds the versions of a card's files.
package versions

import (
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"dopusk/data/catalog"
	"dopusk/server/internal/stores"
)

// Find returns where the card has the file, or would have it.
func Find(card *catalog.Card, name string) (i int, found bool) {
	return slices.BinarySearchFunc(card.Files, norm.NFC.String(name), func(f catalog.File, name string) int { return strings.Compare(f.Name, name) })
}

// Of returns nil if the card has no such file.
func Of(card *catalog.Card, name string) []catalog.Version {
	if i, found := Find(card, name); found {
		return card.Files[i].Versions
	}
	return nil
}

// Add does nothing to the card if the file has that content now, so a repeated upload is harmless.
func Add(card *catalog.Card, name string, content stores.Upload, by string, now time.Time) {
	i, found := Find(card, name)
	if !found {
		card.Files = slices.Insert(card.Files, i, catalog.File{Name: name})
	}
	if versions := card.Files[i].Versions; !found || versions[len(versions)-1].SHA256 != content.Hash() {
		card.Files[i].Versions = append(card.Files[i].Versions, catalog.Version{SHA256: content.Hash(), Size: content.Size(), Added: now.UTC().Truncate(time.Second), By: by})
	}
}
