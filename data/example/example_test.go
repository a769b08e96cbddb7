package example

import (
	"bytes"
	"encoding/csv"
	"io/fs"
	"regexp"
	"testing"
)

// cardRows returns the rows under the header.
func cardRows(t *testing.T) [][]string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(Cards())).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func TestCardsAreAboutTwoThousand(t *testing.T) {
	if n := len(cardRows(t)); n < 1800 || n > 2200 {
		t.Errorf("got %d cards, want about 2,000", n)
	}
}

func TestCardsAreTheSameOnEachCall(t *testing.T) {
	first, second := Cards(), Cards()
	if !bytes.Equal(first, second) {
		t.Error("two calls gave different tables")
	}
}

func TestNoDesignationRepeats(t *testing.T) {
	seen := map[string]bool{}
	for _, row := range cardRows(t) {
		if seen[row[0]] {
			t.Errorf("%s repeats", row[0])
		}
		seen[row[0]] = true
	}
}

func TestStatusesAndReplacementsNameCards(t *testing.T) {
	registered := map[string]bool{}
	for _, row := range cardRows(t) {
		registered[row[0]] = true
	}
	for designation, card := range notActive {
		if !registered[designation] || card.replacedBy != "" && !registered[card.replacedBy] {
			t.Errorf("%s or its replacement has no card", designation)
		}
	}
}

// The rules are written by hand and the cards are generated, so they can drift apart.
func TestRulesNameOnlyItemsThatHaveCards(t *testing.T) {
	base := regexp.MustCompile(`АБВГ\.\d+(\.\d+)?`)
	registered := map[string]bool{}
	for _, row := range cardRows(t) {
		registered[base.FindString(row[0])] = true
	}
	for _, name := range []string{"products.yaml", "access/products.yaml", "tests.yaml"} {
		text, err := fs.ReadFile(Rules(), name)
		if err != nil {
			t.Fatal(err)
		}
		for _, b := range base.FindAllString(string(text), -1) {
			if !registered[b] {
				t.Errorf("%s names %s, which has no card", name, b)
			}
		}
	}
}

func TestStarterHasItsFilesAtTheTop(t *testing.T) {
	if _, err := fs.Stat(Starter(), "access.yaml"); err != nil {
		t.Error(err)
	}
}
