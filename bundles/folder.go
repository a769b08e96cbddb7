package bundles

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// ReadFolder reads the YAML and Rego files under dir.
// It follows links, because that is how Kubernetes mounts a folder.
func ReadFolder(dir string) (*Source, error) {
	root, err := os.Stat(dir)
	switch {
	case err != nil && strings.Contains(dir, "://"):
		return nil, errors.New("--rules is a URL, so name a branch with --ref")
	case errors.Is(err, fs.ErrNotExist):
		return nil, message.New("source.NoFolder", dir)
	case err != nil:
		return nil, err
	case !root.IsDir():
		return nil, message.New("source.NotFolder", dir)
	}
	s := &Source{Root: dir}
	if err := s.walk(".", []fs.FileInfo{root}); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Source) walk(below string, parents []fs.FileInfo) error {
	entries, err := os.ReadDir(filepath.Join(s.Root, below))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		name := path.Join(below, entry.Name())
		full := filepath.Join(s.Root, name)
		info, err := os.Stat(full)
		switch {
		case err != nil: // a broken link may be a missing folder of denials
			return err
		case info.IsDir() && slices.ContainsFunc(parents, func(parent fs.FileInfo) bool { return os.SameFile(parent, info) }):
			return message.New("source.LinkLoop", full)
		case info.IsDir():
			if err := s.walk(name, append(parents, info)); err != nil {
				return err
			}
		case !isYAML(name) && !isRego(name):
		case !info.Mode().IsRegular() || info.Size() > maxFileSize:
			return message.New("source.BadFile", full, maxFileSize>>20)
		default:
			data, err := os.ReadFile(full)
			if err != nil {
				return err
			}
			s.Files, s.touched = append(s.Files, access.File{Name: name, Data: data}), append(s.touched, info.ModTime().UnixNano())
		}
	}
	return nil
}
