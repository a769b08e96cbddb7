package classify

import (
	"slices"
	"strings"
	"testing"
)

func finds(typed, normal string) bool {
	return slices.ContainsFunc(Patterns(typed), func(p Pattern) bool {
		return strings.Contains(Key(normal), p.Key()) && p.Matches(normal)
	})
}

func TestPattern(t *testing.T) {
	const normal = "МЕКВ.468300.123-01 ПЭ3"
	for typed, want := range map[string]bool{
		"mekb": true, "кв468": true, "кв, 468": true, ".4683": true, "4683ОО.12": true, "123–01пэз": true, "ПЭЗ": true, "э": true,
		"001": false, "468300123": false, "ОО": false, "ПЭ4": false, "ПЭ3 ": true, "ПЭ31": false, "123 01": false,
	} {
		if got := finds(typed, normal); got != want {
			t.Errorf("%q: got %v", typed, got)
		}
	}
}

func TestValidCodesAreToldApart(t *testing.T) {
	for _, typed := range []string{"ПЗ", "АБВГ.468332.001пз"} {
		if finds(typed, "АБВГ.468332.001 П3") || !finds(typed, "АБВГ.468332.001 ПЗ") {
			t.Errorf("%q mixes up ПЗ and П3", typed)
		}
	}
}

func TestEveryPartOfANormalFormMatches(t *testing.T) {
	for row := range eachReading {
		normal := []rune(row[1])
		for start := range normal {
			for end := start + 1; end <= len(normal); end++ {
				part := string(normal[start:end])
				if !finds(part, row[1]) {
					t.Errorf("%q misses %q", part, row[1])
				}
			}
		}
	}
}
