package example

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"dopusk/data/access"
)

// The loader skips names that start with a dot, and so takes none of these files for rules.
const schemaName = ".dopusk-schema.json"

var ciFiles = []struct{ name, from string }{
	{".ci/dopusk.sh", "ci/dopusk.sh"},
	{".github/workflows/dopusk.yml", "ci/github.yml"},
	{".gitlab-ci.yml", "ci/gitlab.yml"},
}

// WriteStarter writes [Starter] into dir, with a schema for editors and a CI job. It overwrites nothing.
// A rules file in the way stops it before it writes any; of the other files it tells which it left out, and why.
func WriteStarter(dir string) (leftOut []error, err error) {
	err = fs.WalkDir(Starter(), ".", func(name string, entry fs.DirEntry, err error) error {
		if _, missing := os.Lstat(filepath.Join(dir, name)); err == nil && missing == nil && !entry.IsDir() {
			return fmt.Errorf("%s is there already, so nothing was written", filepath.Join(dir, name))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := os.CopyFS(dir, Starter()); err != nil {
		return nil, err
	}
	extra := func(name string, text []byte, err error) {
		if err == nil {
			err = writeNew(filepath.Join(dir, name), text)
		}
		if err != nil {
			leftOut = append(leftOut, err)
		}
	}
	schema, err := access.Schema()
	extra(schemaName, schema, err)
	for _, file := range ciFiles {
		text, err := folders.ReadFile(file.from)
		extra(file.name, text, err)
	}
	return leftOut, nil
}

func writeNew(path string, text []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fmt.Errorf("%s was not written: %w", path, err)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s is there already, and was left as it is", path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(text)
	return errors.Join(err, file.Close())
}
