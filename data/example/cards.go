package example

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"time"
)

// organisation is the placeholder that the standards use in their own examples.
const organisation = "АБВГ"

// Cards returns the card table of the enterprise in [Rules]: about two thousand
// rows of UTF-8 CSV under a header, the same on every call.
func Cards() []byte {
	t := table{
		rows: [][]string{{
			"designation", "title", "products", "label",
			"Инвентарный номер", "Дата регистрации", "Листов", "card_status", "replaced_by",
		}},
		serials: map[string]int{},
	}
	for _, p := range products {
		t.addProduct(p)
	}
	for _, d := range supplierDrawings {
		t.addCard(d.designation, d.title, "drive", internal, 2)
	}

	var out bytes.Buffer
	if err := csv.NewWriter(&out).WriteAll(t.rows); err != nil {
		panic(err) // A write to memory does not fail.
	}
	return out.Bytes()
}

// notActive has the few cards that are annulled, or are still drafts.
var notActive = map[string]struct{ status, replacedBy string }{
	"АБВГ.741134.011":    {"annulled", "АБВГ.741134.012"},
	"АБВГ.741134.020":    {"annulled", ""},
	"АБВГ.301122.002 СБ": {"annulled", "АБВГ.301122.003 СБ"},
	"АБВГ.741134.027":    {"draft", ""},
	"АБВГ.741134.028":    {"draft", ""},
}

// A table is a card table in the making.
type table struct {
	rows    [][]string
	serials map[string]int // the last serial given, by classification code
}

func (t *table) addProduct(p product) {
	t.addItem(p, p.item, p.build.documents)
	for _, a := range p.build.assemblies {
		t.addItem(p, a.item, a.documents)
		for _, part := range a.parts {
			t.addItem(p, part, partDocuments)
		}
	}
	for _, prog := range p.programs {
		t.addDocuments(p, fmt.Sprintf("RU.%s.%05d-01", organisation, prog.number), prog.name, programDocuments)
	}
}

// addItem takes the next serial of the item's classification code, as a
// registrar would, so that no designation repeats.
func (t *table) addItem(p product, it item, documents []document) {
	t.serials[it.classification]++
	base := fmt.Sprintf("%s.%s.%03d", organisation, it.classification, t.serials[it.classification])
	t.addDocuments(p, base, it.name, documents)
}

func (t *table) addDocuments(p product, stem, name string, documents []document) {
	for _, d := range documents {
		designation, title := stem, name
		if d.code != "" {
			designation += " " + d.code
			title += ". " + d.name
		}
		t.addCard(designation, title, p.id, p.labels[d.audience], d.sheets)
	}
}

// addCard derives the free columns from the row's number: they look varied and
// still owe nothing to the clock or to chance.
func (t *table) addCard(designation, title, productID string, l label, usualSheets int) {
	n := len(t.rows)
	t.rows = append(t.rows, []string{
		designation, title, productID, string(l),
		strconv.Itoa(10000 + n),
		weekday(n * 3 / 4).Format("02.01.2006"),
		strconv.Itoa(usualSheets + n%usualSheets),
		notActive[designation].status, notActive[designation].replacedBy,
	})
}

// weekday returns the nth day, weekends aside, since the archive opened on a Monday.
func weekday(n int) time.Time {
	return time.Date(2019, time.January, 14+n/5*7+n%5, 0, 0, 0, 0, time.UTC)
}
