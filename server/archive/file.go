package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/server/internal/audit"
)

const maxFileName = 255 // characters, as on Windows

// A File is what a card says of one of its files. It has no hash: with one, a user who may not
// copy could confirm a guess at the content.
type File struct {
	Name     string    `json:"name"`
	Size     int64     `json:"size"`
	Versions []Version `json:"versions"` // oldest first, so the last is the file as it is
}

// A Version is one content that a file has had.
type Version struct {
	Version int       `json:"version"` // from 1
	Size    int64     `json:"size"`
	Added   time.Time `json:"added"`
	By      string    `json:"by,omitempty"`
}

func showFile(stored catalog.File) File {
	file := File{Name: stored.Name}
	for i, v := range stored.Versions {
		file.Size, file.Versions = v.Size, append(file.Versions, Version{i + 1, v.Size, v.Added, v.By})
	}
	return file
}

// cleanFileName refuses a name that would mislead whoever saves the file.
func cleanFileName(name string) (string, error) {
	switch name = norm.NFC.String(name); {
	case !utf8.ValidString(name):
		return "", errors.New("the file's name is not UTF-8 text")
	case strings.Trim(name, ". ") == "":
		return "", fmt.Errorf("%q is no name for a file", name)
	case strings.ContainsAny(name, `/\`):
		return "", fmt.Errorf("the file's name %q holds a slash", name)
	case strings.ContainsFunc(name, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control) }):
		return "", fmt.Errorf("the file's name %q holds a control character", name)
	case utf8.RuneCountInString(name) > maxFileName:
		return "", fmt.Errorf("the file's name is longer than %d characters", maxFileName)
	}
	return name, nil
}

func findFile(card *catalog.Card, name string) (i int, found bool) {
	return slices.BinarySearchFunc(card.Files, norm.NFC.String(name), func(f catalog.File, name string) int { return strings.Compare(f.Name, name) })
}

func versionsOf(card *catalog.Card, name string) []catalog.Version {
	if i, found := findFile(card, name); found {
		return card.Files[i].Versions
	}
	return nil
}

// addVersion does nothing to the card if the file has that content now, so a repeated upload is harmless.
func addVersion(card *catalog.Card, name string, content *files.Staged, by string, now time.Time) error {
	i, found := findFile(card, name)
	if !found {
		card.Files = slices.Insert(card.Files, i, catalog.File{Name: name})
	}
	if versions := card.Files[i].Versions; !found || versions[len(versions)-1].SHA256 != content.Hash {
		card.Files[i].Versions = append(card.Files[i].Versions, catalog.Version{SHA256: content.Hash, Size: content.Size, Added: now.UTC().Truncate(time.Second), By: by})
	}
	return content.Keep()
}

// fileTarget is like target, but the file's own ETag will do too.
func (w *writer) fileTarget(t Target, name string) (*catalog.Card, error) {
	detail(w.record, "file", name)
	card, err := w.open(t.Designation, access.Edit)
	if err != nil {
		return nil, err
	}
	etags := []string{w.show(card).ETag()}
	if versions := versionsOf(card, name); versions != nil {
		etags = append(etags, `"`+versions[len(versions)-1].SHA256+`"`)
	}
	if !t.matches(etags...) {
		return nil, ErrChanged
	}
	return card, nil
}

// PutFile adds a file to a card, or a version to the file. Both are on disk when it returns.
func (a *Archive) PutFile(ctx context.Context, caller Caller, t Target, name string, content io.Reader) (card Card, isNew bool, err error) {
	// The right is checked twice: before any byte is taken, and under the lock, for an upload may take an hour.
	var record *audit.Record
	_, err = reading(ctx, a, func(v *view) (*catalog.Card, error) {
		record = a.recordOf("upload", caller, t.Subject, v)
		w, err := a.writerOf(ctx, v, caller, t.Subject, record)
		if err != nil {
			return nil, err
		}
		return w.fileTarget(t, name)
	})
	if err != nil {
		return Card{}, false, a.closeRecord(record, err)
	}
	if name, err = cleanFileName(name); err != nil {
		return Card{}, false, refuse(ErrInvalid, "%v", err)
	}
	staged, err := a.files.Stage(content)
	if err != nil {
		return Card{}, false, err
	}
	defer staged.Discard()
	card, err = writing(ctx, a, "upload", caller, t.Subject, func(w *writer) (Card, error) {
		stored, err := w.fileTarget(t, name)
		if err != nil {
			return Card{}, err
		}
		detail(w.record, "sha256", staged.Hash)
		isNew = versionsOf(stored, name) == nil
		if err := addVersion(stored, name, staged, caller.User, a.options.Now()); err != nil {
			return Card{}, err
		}
		return w.put(stored)
	})
	return card, isNew, err
}

// DeleteFile takes a file off a card, with all its versions.
func (a *Archive) DeleteFile(ctx context.Context, caller Caller, t Target, name string) error {
	_, err := writing(ctx, a, "delete-file", caller, t.Subject, func(w *writer) (Card, error) {
		card, err := w.fileTarget(t, name)
		if err != nil {
			return Card{}, err
		}
		i, found := findFile(card, name)
		if !found {
			return Card{}, errNoFile
		}
		card.Files = slices.Delete(card.Files, i, i+1)
		return w.put(card)
	})
	return err
}

var errNoFile = refuse(ErrNotFound, "the card has no such file")

// A Content is one version of a file, open for reading.
type Content struct {
	io.ReadSeekCloser
	SHA256 string
	Added  time.Time
}

// OpenFile needs the action copy. Version 0 is the latest.
func (a *Archive) OpenFile(ctx context.Context, caller Caller, subject Subject, designation, name string, version int) (Content, error) {
	return asking(ctx, a, "copy", caller, subject, func(r *reader) (Content, error) {
		wanted, err := r.version(FileRef{Designation: designation, Name: name, Version: version}, access.Copy)
		if err != nil {
			return Content{}, err
		}
		if err := a.commitRecord(r.record); err != nil {
			return Content{}, err
		}
		file, err := a.files.Open(wanted.SHA256, wanted.Size)
		return Content{file, wanted.SHA256, wanted.Added}, err
	})
}
