package access_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"dopusk/data/access"
)

func FuzzParse(f *testing.F) {
	base, err := os.ReadFile("testdata/enterprise.yaml")
	cases, _ := filepath.Glob("testdata/errors/*.txtar") // the pattern is sound
	if err != nil || cases == nil {
		f.Fatalf("found no seeds: %v", err)
	}
	for _, path := range cases {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for _, file := range archive.Files {
			f.Add(file.Data)
		}
	}
	f.Add([]byte("rules: [&r {id: a, who: everyone, what: {type: СБ}, allow: view, until: 2030-01-01}, {<<: *r, id: b}]"))
	f.Fuzz(func(t *testing.T, text []byte) {
		model, err := access.Parse([]access.File{{Name: "base.yaml", Data: base}, {Name: "more.yaml", Data: text}})
		problems, _ := errors.AsType[access.Problems](err)
		if (model == nil) == (len(problems) == 0) {
			t.Fatalf("want either a model or problems, got the error %v", err)
		}
		for _, p := range problems {
			if p.File == "" || p.Line < 1 || p.Column < 1 || p.Message == "" {
				t.Errorf("a problem lacks its place or its cause: %v", p)
			}
		}
		if model == nil {
			return
		}
		for _, rule := range model.Rules {
			if (rule.Allow == "") == (rule.Deny == "") {
				t.Errorf("%s is not either a grant or a denial", rule.ID)
			}
		}
		if _, err := json.Marshal(model.Users); err != nil {
			t.Errorf("the staff cannot go into a bundle: %v", err)
		}
	})
}
