// Package bundles turns a rules folder into a revision.
package bundles

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"

	"dopusk/data/access"
	"dopusk/policies"
)

// A Revision is one state of the rules: checked, compiled, and never changed.
type Revision struct {
	ID     string // a hash of the files
	Model  *access.Model
	Policy *policies.Policy
}

// Load reads a rules folder, compiles it and runs its tests.
// What is wrong in the files comes back as [access.Problems].
func Load(ctx context.Context, dir string) (*Revision, error) {
	files, err := readFolder(dir)
	if err != nil {
		return nil, err
	}
	revision := &Revision{ID: hash(files)}

	var rego []access.File
	for _, file := range files {
		if file.Name = filepath.Join(dir, file.Name); isRego(file.Name) {
			rego = append(rego, file)
		}
	}
	if revision.Model, err = parse(dir, files); err != nil {
		return nil, err
	}
	if revision.Policy, err = policies.Compile(ctx, revision.Model, rego...); err != nil {
		return nil, err
	}
	if err := revision.runTests(ctx); err != nil {
		return nil, err
	}
	return revision, nil
}

// ReadModel reads only the YAML of a rules folder, and runs no tests.
func ReadModel(dir string) (*access.Model, error) {
	files, err := readFolder(dir)
	if err != nil {
		return nil, err
	}
	return parse(dir, files)
}

func parse(dir string, files []access.File) (*access.Model, error) {
	var yaml []access.File
	for _, file := range files {
		if file.Name = filepath.Join(dir, file.Name); isYAML(file.Name) {
			yaml = append(yaml, file)
		}
	}
	if len(yaml) == 0 {
		return nil, fmt.Errorf("%s holds no *.yaml or *.yml file: `dopusk init %[1]s` writes some to start from", dir)
	}
	return access.Parse(yaml)
}

func hash(files []access.File) string {
	h := sha256.New()
	for _, file := range files {
		h.Write(fmt.Appendf(nil, "%q %d\n", file.Name, len(file.Data)))
		h.Write(file.Data)
	}
	return hex.EncodeToString(h.Sum(nil)[:10])
}
