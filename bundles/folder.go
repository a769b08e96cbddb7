package bundles

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"dopusk/data/access"
)

// ReadFolder reads the YAML and Rego files under dir.
// It follows links, because that is how Kubernetes mounts a folder.
func ReadFolder(dir string) (*Source, error) {
	root, err := os.Stat(dir)
	switch {
	case err != nil && strings.Contains(dir, "://"):
		return nil, errors.New("--rules is a URL, so name a branch with --ref")
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no rules folder at %s: name yours with --rules, or make one with `dopusk init %[1]s`", dir)
	case err != nil:
		return nil, err
	case !root.IsDir():
		return nil, fmt.Errorf("%s is a file: --rules names the folder that holds the rules", dir)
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
			return fmt.Errorf("%s links to a folder that holds it", full)
		case info.IsDir():
			if err := s.walk(name, append(parents, info)); err != nil {
				return err
			}
		case !isYAML(name) && !isRego(name):
		case !info.Mode().IsRegular() || info.Size() > maxFileSize:
			return fmt.Errorf("%s must be a plain file of at most %d MiB", full, maxFileSize>>20)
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
