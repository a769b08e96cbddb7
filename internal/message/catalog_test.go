package message

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"
)

// formsOf lists the plural forms that whole numbers take in a language.
func formsOf(tag language.Tag) []string {
	names := map[plural.Form]string{
		plural.Zero: "zero", plural.One: "one", plural.Two: "two", plural.Few: "few", plural.Many: "many", plural.Other: "other",
	}
	forms := map[string]bool{}
	for n := range 200 {
		form, _ := count(n).PluralForm(tag, 0)
		forms[names[form]] = true
	}
	return slices.Sorted(maps.Keys(forms))
}

func argumentsOf(format string) []verb {
	verbs := verbsOf(format)
	slices.SortFunc(verbs, func(a, b verb) int { return a.argument - b.argument })
	return slices.Compact(verbs)
}

// faultsOf compares each language with English. A translation may have plurals where English needs none.
func faultsOf(t *testing.T, catalogs fs.FS) (faults []string) {
	t.Helper()
	english, err := read(catalogs, Plain.Tag)
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range Languages {
		all, err := read(catalogs, l.Tag)
		if err != nil {
			t.Fatal(err)
		}
		report := func(key Key, fault string) { faults = append(faults, fmt.Sprint(l.Tag, " ", key, ": ", fault)) }
		for key := range english {
			if all[key] == nil {
				report(key, "is missing")
			}
		}
		for key, lines := range all {
			if english[key] == nil {
				report(key, "is not in English")
				continue
			}
			var forms []string
			for _, line := range lines {
				if forms = append(forms, line.form); !slices.Equal(argumentsOf(line.format), argumentsOf(english[key][0].format)) {
					report(key, "has other arguments")
				}
			}
			slices.Sort(forms)
			if single := slices.Equal(forms, []string{""}) && english[key][0].form == ""; !single && !slices.Equal(forms, formsOf(l.Tag)) {
				report(key, fmt.Sprintf("has the forms %q", forms))
			}
		}
	}
	slices.Sort(faults)
	return faults
}

func TestEveryLanguageHasEveryText(t *testing.T) {
	for _, fault := range faultsOf(t, files) {
		t.Error(fault)
	}
}

func TestFaultsOfACatalogAreFound(t *testing.T) {
	file := func(lines ...string) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte(strings.ReplaceAll(strings.Join(lines, "\n"), "=", "\t"))}
	}
	catalogs := fstest.MapFS{
		"catalogs/en/a.tsv": file("a.Good=%s %d", "a.Lost=x", "a.Short=%s %s", "a.Swapped=%s %d", "a.Twice=x",
			"a.Flat one=%d", "a.Flat other=%d", "a.Few=%d"),
		"catalogs/ru/a.tsv": file("a.Good=%[2]d %[1]q", "a.Extra=x", "a.Short=%s", "a.Swapped=%d %s", "a.Twice=x", "a.Twice=y",
			"a.Flat=%d", "a.Few one=%d", "a.Few many=%d"),
	}
	want := []string{
		"ru a.Extra: is not in English", `ru a.Few: has the forms ["many" "one"]`, `ru a.Flat: has the forms [""]`, "ru a.Lost: is missing",
		"ru a.Short: has other arguments", "ru a.Swapped: has other arguments", `ru a.Twice: has the forms ["" ""]`,
	}
	got := slices.DeleteFunc(faultsOf(t, catalogs), func(fault string) bool { return !strings.HasPrefix(fault, "ru ") })
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// This finds a wrong verb, a skipped argument, and a number that no plural form takes.
func TestEveryTextFormats(t *testing.T) {
	for _, l := range append([]*Language{Plain}, Languages...) {
		for key, format := range l.catalog().formats {
			for _, n := range []int{0, 1, 2, 5, 21, 1234} {
				var args []any
				for i, v := range argumentsOf(format) {
					if args = append(args, fmt.Sprint("text", i)); v.isNumber {
						args[i] = n
					}
				}
				text := l.Text(New(key, args...))
				if strings.Contains(text, "%") || slices.ContainsFunc(args, func(arg any) bool { return !strings.Contains(text, fmt.Sprint(arg)) }) {
					t.Errorf("%s %s with %v gives %q", l.Tag, key, args, text)
				}
			}
		}
	}
}
