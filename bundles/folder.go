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

const maxFileSize = 64 << 20

// readFolder returns the YAML and Rego files under dir, named by slash-separated paths from it.
// It follows links, because that is how Kubernetes mounts a folder.
func readFolder(dir string) ([]access.File, error) {
	root, err := os.Stat(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no rules folder at %s: name yours with --rules, or make one with `dopusk init %[1]s`", dir)
	case err != nil:
		return nil, err
	case !root.IsDir():
		return nil, fmt.Errorf("%s is a file: --rules names the folder that holds the rules", dir)
	}
	return walk(dir, ".", []fs.FileInfo{root})
}

func walk(dir, below string, parents []fs.FileInfo) ([]access.File, error) {
	entries, err := os.ReadDir(filepath.Join(dir, below))
	if err != nil {
		return nil, err
	}
	var files []access.File
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		name := path.Join(below, entry.Name())
		full := filepath.Join(dir, name)
		info, err := os.Stat(full)
		switch {
		case err != nil: // a broken link may be a missing folder of denials
			return nil, err
		case info.IsDir() && slices.ContainsFunc(parents, func(parent fs.FileInfo) bool { return os.SameFile(parent, info) }):
			return nil, fmt.Errorf("%s links to a folder that holds it", full)
		case info.IsDir():
			more, err := walk(dir, name, append(parents, info))
			if err != nil {
				return nil, err
			}
			files = append(files, more...)
		case !isYAML(name) && !isRego(name):
		case !info.Mode().IsRegular() || info.Size() > maxFileSize:
			return nil, fmt.Errorf("%s must be a plain file of at most %d MiB", full, maxFileSize>>20)
		default:
			data, err := os.ReadFile(full)
			if err != nil {
				return nil, err
			}
			files = append(files, access.File{Name: name, Data: data})
		}
	}
	return files, nil
}

func isYAML(name string) bool {
	return strings.EqualFold(path.Ext(name), ".yaml") || strings.EqualFold(path.Ext(name), ".yml")
}

func isRego(name string) bool { return strings.EqualFold(path.Ext(name), ".rego") }
