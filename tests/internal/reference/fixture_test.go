package reference

const today = "2026-06-15"

// The fixture's cards.
const (
	assembly = "АБВГ.436234.001 СБ"     // of psu, through its items
	manual   = "АБВГ.468332.001 РЭ"     // of nn
	misspelt = "АБВГ.468332.001 ЯЯ"     // of nn
	board    = "АБВГ.758721.001"        // of board, a part of psu and of seeker
	program  = "RU.АБВГ.00001-01 34 01" // internal; of lens and seeker
	foreign  = "DWG-1001-A"             // secret; of no product
)

type ids = []string

func fixture(rules ...Rule) *Enterprise {
	card := func(item Item, code, label string, products ...string) Card {
		c := item.Card(Document{Code: code})
		c.Label, c.Products = label, products
		return c
	}
	return &Enterprise{
		Labels:    ids{"open", "internal", "secret"},
		Positions: []Position{{ID: "engineer"}, {ID: "technologist"}},
		Groups: []Group{
			{ID: "plant", Head: "DIRECTOR"},
			{ID: "design", Parent: "plant", Head: "chief"},
			{ID: "lab", Parent: "design", Head: "foreman"},
			{ID: "office"},
		},
		Users: []User{
			{Login: "director", Position: "technologist", Groups: ids{"office"}},
			{Login: "chief", Position: "technologist", Groups: ids{"design"}},
			{Login: "foreman", Position: "technologist", Groups: ids{"office"}},
			{Login: "Petrov", Position: "engineer", Groups: ids{"lab"}, Clearance: "internal"},
			{Login: "sidorov", Position: "engineer", Groups: ids{"office", "plant"}, Clearance: "secret"},
			{Login: "keeper", Position: "technologist", Groups: ids{"office"}, Role: RoleArchivist, Clearance: "internal"},
			{Login: "root", Position: "technologist", Groups: ids{"office"}, Role: RoleAdmin},
			{Login: "gone", Position: "engineer", Groups: ids{"lab"}, Role: RoleAdmin, Disabled: true},
		},
		Products: []Product{
			{ID: "nn", Parts: ids{"psu", "seeker"}},
			{ID: "psu", Parts: ids{"board"}, Items: ids{"АБВГ.436234.001"}},
			{ID: "seeker", Parts: ids{"board", "lens"}, Label: "secret"},
			{ID: "board", Items: ids{"АБВГ.758721.001"}},
			{ID: "lens"},
		},
		Sections: []Section{{ID: "devices", Prefixes: ids{"4683"}}},
		Rules:    rules,
		Cards: []Card{
			card(ESKD("АБВГ", "758721", 1), "", "open", "board"),
			card(ESKD("АБВГ", "436234", 1), "СБ", "open"),
			card(ESKD("АБВГ", "468332", 1), "РЭ", "open", "nn"),
			card(ESKD("АБВГ", "468332", 1), "ЯЯ", "open", "nn"),
			card(ESPD("АБВГ", 1), "34", "internal", "seeker", "lens"),
			card(Foreign("DWG-1001-A"), "", "secret"),
		},
	}
}

func evaluator(rules ...Rule) *Evaluator {
	return NewEvaluator(fixture(rules...))
}

var openToAll = Rule{ID: "all", Allow: ActionCopy}
