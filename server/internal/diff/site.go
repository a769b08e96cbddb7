package diff

import (
	"bytes"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/policies"
)

func siteFiles(source *bundles.Source) []access.File {
	return slices.DeleteFunc(slices.Clone(source.Files), func(f access.File) bool {
		return !strings.EqualFold(filepath.Ext(f.Name), ".rego") || policies.IsTest(f.Name)
	})
}

func sameFiles(a, b []access.File) bool {
	return slices.EqualFunc(a, b, func(x, y access.File) bool { return bytes.Equal(x.Data, y.Data) })
}

// siteMayDiffer reports whether site policy may give other rows, or its rows cover other cards. It could do so for anyone.
func (c *comparison) siteMayDiffer() bool {
	if c.siteChanged || len(c.new.site) == 0 {
		return c.siteChanged
	}
	inputs := c.new.Policy.SiteInputs()
	for _, name := range c.new.Policy.DifferingData(c.old.Policy) {
		// The built-in policy checks and widens the site's rows by all the other members.
		if ofPeople := slices.Contains([]string{"users", "groups", "positions", "rules", "index"}, name); !ofPeople || inputs.Data(name) {
			return true
		}
	}
	for id := range c.edits { // a site's row is malformed if the access map takes its id
		if id.Kind == "rule" && c.new.sitePlace(id.ID) != nil {
			return true
		}
	}
	return false
}

// sitePlace finds where site policy spells a rule's id. One that it works out has no place.
func (s *side) sitePlace(rule string) *access.Place {
	for _, file := range s.site {
		if before, _, found := bytes.Cut(file.Data, []byte(strconv.Quote(rule))); found {
			return &access.Place{File: filepath.Join(s.Source.Root, file.Name), Line: 1 + bytes.Count(before, []byte("\n"))}
		}
	}
	return nil
}
