package access

import "testing"

func TestEveryKeyHasADescription(t *testing.T) {
	for mapping, fields := range format {
		for _, f := range fields {
			if descriptions[mapping][f.key] == "" {
				t.Errorf("%s of %v has no description", f.key, mapping)
			}
		}
	}
	for mapping, keys := range descriptions {
		for key := range keys {
			if fieldByKey(mapping, key) == nil {
				t.Errorf("%v has no key %s", mapping, key)
			}
		}
	}
}
