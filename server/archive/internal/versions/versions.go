// Package versions finds, adds and removes the versions of a card's files.
package versions

import (
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"dopusk/data/catalog"
	"dopusk/server/archive/internal/refusal"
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
// A new note makes a new version of the same content.
func Add(card *catalog.Card, name string, content stores.Upload, by, note string, now time.Time) {
	i, found := Find(card, name)
	if !found {
		card.Files = slices.Insert(card.Files, i, catalog.File{Name: name})
	}
	file := &card.Files[i]
	if found {
		if last := file.Versions[len(file.Versions)-1]; last.SHA256 == content.Hash() && (note == "" || note == last.Note) {
			return
		}
	}
	file.Versions = append(file.Versions, catalog.Version{
		SHA256: content.Hash(), Size: content.Size(), Added: now.UTC().Truncate(time.Second), By: by, Note: note, Skipped: file.Skipped,
	})
	file.Skipped = 0
}

// Rename gives the card's file a name that no other has.
func Rename(card *catalog.Card, i int, name string) {
	card.Files[i].Name = name
	slices.SortFunc(card.Files, func(a, b catalog.File) int { return strings.Compare(a.Name, b.Name) })
}

// ErrNoFile is a [refusal.ErrNotFound].
var ErrNoFile = refusal.New(refusal.ErrNotFound, "file.NotFound")

// Locate returns the places of a file on the card, and of its version with that number. Number 0 is the latest.
func Locate(card *catalog.Card, name string, number int) (file, version int, err error) {
	file, found := Find(card, name)
	if !found {
		return 0, 0, ErrNoFile
	}
	f := card.Files[file]
	last := len(f.Versions) - 1
	if number == 0 {
		return file, last, nil
	}
	if number < 1 || number > f.Number(last)+f.Skipped {
		return 0, 0, refusal.New(refusal.ErrNotFound, "file.NoVersion", f.Number(last))
	}
	for version = range f.Versions {
		if f.Number(version) == number {
			return file, version, nil
		}
	}
	return 0, 0, refusal.New(refusal.ErrNotFound, "file.VersionRemoved", number)
}

// Remove takes a version out, and the file with its only one. The others keep their numbers.
func Remove(card *catalog.Card, file, version int) {
	f := &card.Files[file]
	gap := f.Versions[version].Skipped + 1
	switch f.Versions = slices.Delete(f.Versions, version, version+1); {
	case len(f.Versions) == 0:
		card.Files = slices.Delete(card.Files, file, file+1)
	case version == len(f.Versions):
		f.Skipped += gap
	default:
		f.Versions[version].Skipped += gap
	}
}
