package proof

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dopusk/classify"
	"dopusk/data/access"
)

type dice struct{ *rand.Rand }

func (d dice) one(values ...string) string { return values[d.IntN(len(values))] }

var (
	siteCodes = []string{"Д11", "Д11-А", "Д11.2", "Д1", "ЯЯ", "ЯЯ1", "Э3.1", "СБ1", "ПАСПОРТИЗДЕЛИЯ", "91", "Ю9"}
	prefixes  = []string{"4", "43", "4362", "436234", "7", "71", "711", "76", "77", "8", "3059", "0", "00000"}
	itemBases = []string{"АБВГ.436234.001", "АБВГ.711111.001", "АБВГ.000000.001", "РР3.059.004", "РР8.059.004", "RU.АБВГ.00007", "АБВГ.10100.00001", "4211-001-12345678", "3536.05.00.001", "ЧЕРТЕЖ 5", "АБВГ.12-2020"}
)

// model has types, sections and items. A side that takes each from the same seed as the other has the same.
func model(t *testing.T, seeds [3]uint64) *access.Model {
	text := "labels: [open]\ntypes:\n  - {id: own, class: design}\n"
	d := dice{rand.New(rand.NewPCG(seeds[0], 1))}
	for n, i := range d.Perm(len(siteCodes))[:4] {
		id := fmt.Sprint("t", n)
		if len([]rune(siteCodes[i])) == 2 {
			id = d.one("", "", "as:", "espd:", "estd:") + siteCodes[i]
		}
		text += fmt.Sprintf("  - {id: %q, code: %q, class: %s}\n", id, siteCodes[i], d.one("design", "software"))
	}
	text += fmt.Sprintf("  - {id: %s, class: repair}\nsections:\n", d.one("spec", "part", "notice", "Д", "СБ"))
	d = dice{rand.New(rand.NewPCG(seeds[1], 2))}
	for n, i := range d.Perm(len(prefixes))[:3] {
		text += fmt.Sprintf("  - {id: s%d, prefixes: [%q]}\n", n, prefixes[i])
	}
	text += "products:\n"
	d = dice{rand.New(rand.NewPCG(seeds[2], 3))}
	for n := range 3 {
		text += fmt.Sprintf("  - {id: p%d, items: [%q]}\n", n, d.one(itemBases...))
	}
	m, err := access.Parse([]access.File{{Name: "a.yaml", Data: []byte(text)}})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return m
}

func (d dice) designation() string {
	digits := fmt.Sprintf("%s%06d", d.one("", d.one(prefixes...), d.one(prefixes...)), d.IntN(1e6))[:6]
	code := d.one(d.one(siteCodes...), d.one(siteCodes...), "СБ", "Д", "Э3", "П2", "34", "ЮЮ")
	base := d.one(
		d.one(itemBases...), d.one(itemBases...), "ТУ "+itemBases[7]+d.one("", "-2020", "-99"), "ДЕЖЗ."+digits+".007", "12345678."+digits+".007",
		"РР"+digits[:1]+"."+digits[1:4]+".007", "RU.ДЕЖЗ.00009", "ДЕЖЗ."+d.one("10", "91", "60")+"100.00002", "ТУ 4211-002-12345678-2019",
		"5320-1703010", "1234.01.02.003", "ДЕЖЗ.7-2021", "ГОСТ 2.201-80",
	)
	return base + d.one("", "", "-01", "-02") + d.one("", " "+code, " "+code, "."+code, " "+code+d.one("1", ".3", "-Б", " 01", " 01-1")) + d.one("", "", "", " ЛУ", " Блок питания")
}

func TestEveryDesignationIsClassifiedLikeSomeSpecimen(t *testing.T) {
	// Any card may be given the products that both sides find for another.
	key := func(s shape) string {
		if slices.Equal(s.products[0], s.products[1]) {
			s.products = [2][]string{}
		}
		return s.key()
	}
	systems, uneven := map[string]bool{}, 0
	for seed := range uint64(42) {
		older, newer := [3]uint64{seed, seed, seed}, [3]uint64{seed, seed, seed}
		for i := range newer {
			newer[i] += 100 * ((1 + seed%7) >> i & 1)
		}
		u, known := newUniverse([2]Side{{Model: model(t, older)}, {Model: model(t, newer)}}, today), map[string]bool{}
		for _, s := range u.shapes {
			known[key(s)] = true
		}
		d := dice{rand.New(rand.NewPCG(seed, 4))}
		for range 500 {
			parsed := classify.Parse(d.designation())
			systems[parsed.System] = true
			for _, s := range u.shapesOf(parsed.Normal) {
				if s.isEven() {
					continue
				}
				if uneven++; !known[key(s)] {
					t.Errorf("seed %d: no specimen is like %s: %s", seed, parsed.Normal, key(s))
					known[key(s)] = true
				}
			}
		}
	}
	for system := range strings.FieldsSeq("eskd as espd estd old tu subject unknown") {
		if !systems[system] || uneven == 0 {
			t.Errorf("nothing was tried of the system %s, only of %v", system, systems)
		}
	}
}
