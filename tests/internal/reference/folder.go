package reference

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"
)

// WriteRules writes the enterprise as a rules folder, replacing what an earlier
// call wrote there. Lists are split between files, subfolders and YAML
// documents, as a reader of the folder has to join them.
func (e *Enterprise) WriteRules(dir string) error {
	users, rules := entries(e.Users), entries(e.Rules)
	half, third := len(users)/2, len(rules)/3
	files := map[string][]*yaml.Node{
		"enterprise.yaml": {
			mapping(field{"timezone", text(e.Timezone)}, field{"labels", list(e.Labels)}),
			mapping(block("positions", entries(e.Positions)), block("groups", entries(e.Groups))),
		},
		"staff/users.yml": {
			mapping(block("users", users[:half])),
			mapping(block("users", users[half:])),
		},
		"catalog.yaml": {
			mapping(block("products", entries(e.Products))),
			mapping(block("sections", entries(e.Sections)), block("classes", entries(e.Classes)), block("types", entries(e.Types))),
		},
		"access.yaml": {
			mapping(block("rules", rules[:third])),
		},
		"staff/access/orders.yaml": {
			mapping(block("rules", rules[third:2*third])),
			mapping(block("rules", rules[2*third:])),
		},
	}
	for name, documents := range files {
		if err := writeDocuments(filepath.Join(dir, filepath.FromSlash(name)), documents); err != nil {
			return err
		}
	}
	return nil
}

// writeDocuments skips empty documents, and leaves no file if all are empty.
func writeDocuments(path string, documents []*yaml.Node) error {
	documents = slices.DeleteFunc(documents, func(n *yaml.Node) bool { return n == nil })
	if len(documents) == 0 {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	var content bytes.Buffer
	encoder := yaml.NewEncoder(&content)
	encoder.SetIndent(2)
	for _, document := range documents {
		if err := encoder.Encode(document); err != nil {
			return err
		}
	}
	if err := encoder.Close(); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o644)
}
