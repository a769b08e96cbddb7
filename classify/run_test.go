package classify

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShortCutsEqualParse(t *testing.T) {
	c := New([]Type{{ID: "long", Code: "ДЛИННЫЙ"}, {ID: "Д11", Code: "Д11"}}, nil, []Section{{ID: "a", Prefixes: []string{"468"}}, {ID: "b", Prefixes: []string{"468333"}}})
	var texts []string
	for _, family := range []string{"АБВГ.468332.", "АБВГ.468333.", "АБВГ.741124.", "ТУЗО.000000.", "ЗООО.468332.", "ABCD.468332.", "РР3.059.", "АБВГ.10100.00"} {
		for _, serial := range []string{"001", "002", "730"} {
			for _, tail := range []string{
				"", " ", " СБ", " CБ", " Д11", " Д12", " ЯЯ", " ДЛИННЫЙ", " КОРПУС", "-01", "-01 СБ", "-01СБ", "-001", "-01.05", "-01.05.06", " - 01", ".П2", ".01.02", "1", "-ЛУ", " 34 01",
			} {
				texts = append(texts, family+serial+tail)
			}
		}
	}
	shuffled := slices.Clone(texts)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })

	run := c.NewRun()
	for _, text := range append(texts, shuffled...) {
		d := Parse(text)
		typeID, section := c.Classify(d)
		if base, found := run.Classify(text); base != d.Base || *found != (Finding{typeID, section}) {
			t.Errorf("%q: got %s and %v, want %s, %s and %s", text, base, *found, d.Base, typeID, section)
		}
		if got := SystemOf(text); got != d.System {
			t.Errorf("SystemOf(%q) = %s, want %s", text, got, d.System)
		}
	}
}
