// Package bundles turns a rules folder or a git commit into a revision, and watches for the next one.
package bundles

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/internal/message"
)

const maxFileSize = 64 << 20

// A Source is the text of one state of the rules, not yet checked.
type Source struct {
	Root   string        `json:"root"`   // what messages put before a file's name
	Commit string        `json:"commit"` // empty for a folder
	Files  []access.File `json:"files"`  // named by slash-separated paths from the root

	touched []int64 // when each file was last written
}

// ID is the commit, or else a hash of the files.
func (s *Source) ID() string {
	if s.Commit != "" {
		return s.Commit
	}
	h := sha256.New()
	for _, file := range s.Files {
		h.Write(fmt.Appendf(nil, "%q %d\n", file.Name, len(file.Data)))
		h.Write(file.Data)
	}
	return hex.EncodeToString(h.Sum(nil)[:10])
}

// readsLike reports whether the two have the same files under the same names in messages.
func (s *Source) readsLike(other *Source) bool {
	return s.Root == other.Root && slices.EqualFunc(s.Files, other.Files, func(a, b access.File) bool {
		return a.Name == b.Name && bytes.Equal(a.Data, b.Data)
	})
}

// files returns those of one kind, under the names that messages show.
func (s *Source) files(isOfKind func(name string) bool) (files []access.File) {
	for _, file := range s.Files {
		if isOfKind(file.Name) {
			files = append(files, access.File{Name: filepath.Join(s.Root, file.Name), Data: file.Data})
		}
	}
	return files
}

// Model checks the YAML alone.
func (s *Source) Model() (*access.Model, error) { return s.modelAfter(nil) }

func (s *Source) modelAfter(earlier *access.Model) (*access.Model, error) {
	yaml := s.files(isYAML)
	switch {
	case len(yaml) == 0 && s.Commit != "":
		where := message.Concat(s.Root)
		if s.Root == "" {
			where = message.New("source.Repository")
		}
		return nil, message.New("source.EmptyCommit", s.Commit, where)
	case len(yaml) == 0:
		return nil, message.New("source.EmptyFolder", s.Root)
	}
	return access.ParseAfter(earlier, yaml)
}

func isYAML(name string) bool {
	return strings.EqualFold(path.Ext(name), ".yaml") || strings.EqualFold(path.Ext(name), ".yml")
}

func isRego(name string) bool { return strings.EqualFold(path.Ext(name), ".rego") }
