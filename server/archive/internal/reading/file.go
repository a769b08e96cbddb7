package reading

import (
	"context"
	"io"
	"strconv"
	"time"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/versions"
)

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
	Note    string    `json:"note,omitempty"` // such as the change notice
}

func showFile(stored catalog.File) File {
	file := File{Name: stored.Name}
	for i, v := range stored.Versions {
		file.Size, file.Versions = v.Size, append(file.Versions, Version{stored.Number(i), v.Size, v.Added, v.By, v.Note})
	}
	return file
}

// A Content is one version of a file, open for reading.
type Content struct {
	io.ReadSeekCloser
	SHA256 string
	Added  time.Time
}

// OpenFile needs the action copy. Version 0 is the latest.
func (s *Service) OpenFile(ctx context.Context, caller core.Caller, subject core.Subject, designation, name string, version int) (Content, error) {
	return core.Read(ctx, s.Core, "copy", caller, subject, func(r *core.Reader) (Content, error) {
		wanted, err := versionFor(r, FileRef{Designation: designation, Name: name, Version: version}, access.Copy)
		if err != nil {
			return Content{}, err
		}
		if err := s.CommitRecord(r.Record); err != nil {
			return Content{}, err
		}
		file, err := s.Blobs.Open(ctx, wanted.SHA256, wanted.Size)
		return Content{file, wanted.SHA256, wanted.Added}, err
	})
}

// A FileRef names one version of a card's file, and who wants it.
type FileRef struct {
	core.Subject
	Designation, Name string
	Version           int // 0 is the latest
}

// versionFor returns what is stored of the file if the reader may do the action with its card.
func versionFor(r *core.Reader, file FileRef, action access.Action) (catalog.Version, error) {
	core.Detail(r.Record, "file", file.Name)
	card, err := r.Open(file.Designation, action)
	if err != nil {
		return catalog.Version{}, err
	}
	i, j, err := versions.Locate(card, file.Name, file.Version)
	if err != nil {
		return catalog.Version{}, err
	}
	kept := card.Files[i]
	core.Detail(r.Record, "version", strconv.Itoa(kept.Number(j)), "sha256", kept.Versions[j].SHA256)
	return kept.Versions[j], nil
}
