package catalog_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

func (f *fixture) finds(asked catalog.Selection) []string {
	f.t.Helper()
	asked.Action = access.Card
	all := access.Bearing{Row: &access.Row{}, Actions: access.Card.Bit()}
	set, err := f.now.Select(&catalog.Reach{Scopes: access.NewScopes([]access.Bearing{all}, nil, nil)}, asked)
	must(f.t, err)
	return set.After("", set.Len())
}

func TestAFullTextSelection(t *testing.T) {
	const block, board, old, foreign, odd = "АБВГ.436234.001 СБ", "АБВГ.468300.123-01", "АБВГ.468332.007", "DWG-AB/30", "--"
	cards := []*catalog.Card{card(block, "Блок питания"), card(board, "Платы"), card(old, "Рама"), card(foreign, "Power"), card(odd, "")}
	cards[0].Fields = map[string]string{"Инв. №": "10406", "Разработал": "Ёлкина А. П."}
	cards[2].ReplacedBy, cards[2].Status = "ЮФКЛ.301412.002", access.Annulled
	cards[2].Files = []catalog.File{{Name: "скан.tif", Versions: []catalog.Version{{SHA256: "00", Size: 1 << 40, Added: time.Unix(-5, 0), By: "petrov"}}}}
	f := newFixture(t, cards...)
	for typed, want := range map[string][]string{
		"10406": {block}, "104": {block}, "0406": nil, "елкиной": {block}, "блока 10406": {block}, "рама 10406": nil,
		"блока питания": {block}, "плата": {board}, "платформа": nil, "powers": nil,
		"АБВГ436234001": {block}, "абвг436234001сб": {block}, "436234 001": {block}, "АБВГ46830012301": {board}, "dwgab": {foreign},
		"001": {block}, "6234001": nil, "АБВГ436234002": nil, "abзо": nil,
		"ЮФКЛ.301412.002": {old}, "разработал": nil, "скан": nil, "petrov": nil, "annulled": nil,
		"-": {odd, foreign, board}, "?": nil,
	} {
		t.Run(typed, func(t *testing.T) { equal(t, want, f.finds(catalog.Selection{FullText: typed})) })
	}
	for _, typed := range []string{"10406", "блока", "АБВГ436234001", "ЮФКЛ"} {
		equal(t, nil, f.finds(catalog.Selection{Text: typed}))
	}
	equal(t, []string{block}, f.finds(catalog.Selection{FullText: "АБВГ", Text: "блок"}))
	equal(t, nil, f.finds(catalog.Selection{FullText: "10406", Text: "рама"}))
	equal(t, []string{old}, f.finds(catalog.Selection{FullText: " ", Text: "рама"}))

	changed := card(block, "Блок питания")
	changed.Fields = map[string]string{"Инв. №": "20001"}
	f.put(changed)
	equal(t, nil, f.finds(catalog.Selection{FullText: "10406"}))
	equal(t, []string{block}, f.finds(catalog.Selection{FullText: "20001"}))
}

func TestEachFormOfAWordFindsTheOthersAndNoOtherWord(t *testing.T) {
	paradigms := []string{
		"деталь детали деталей деталями", "канал канала каналов каналом", "система систем системы системой", "перечень перечня перечнем",
		"узел узла узлы узлов", "колодка колодок колодки", "чертёж чертежа чертежей", "сборочный сборочного сборочная", "ось оси осей",
		"основание основания оснований", "панель панели панелей", "кабель кабеля кабели", "фланец фланца фланцы", "схема схемы схем",
		"надпись надписи надписей", "печать печати", "ведомость ведомости ведомостей ведомостью",
	}
	var cards []*catalog.Card
	wanted := make([][]string, len(paradigms))
	for i, forms := range paradigms {
		for j, form := range strings.Fields(forms) {
			cards = append(cards, card(fmt.Sprintf("N-%02d-%d", i, j), form))
			wanted[i] = append(wanted[i], cards[len(cards)-1].Designation)
		}
	}
	f := newFixture(t, cards...)
	for i, forms := range paradigms {
		for form := range strings.FieldsSeq(forms) {
			t.Run(form, func(t *testing.T) { equal(t, wanted[i], f.finds(catalog.Selection{FullText: form})) })
		}
	}
}

func TestFoundInNamesOnlyWhatTheTitleDoesNotExplain(t *testing.T) {
	fields := []string{"10406", "Блоки, шкаф 4", "шкафы"}
	for typed, want := range map[string][]int{"блока": nil, "блока 104": {0}, "шкафа 10406": {0, 1, 2}, "шкаф 77": nil, "": nil} {
		equal(t, want, catalog.FoundIn(typed, "Блок питания", fields))
	}
}
