package classify

import (
	_ "embed"
	"strings"
)

// A Type is a kind of document, such as an assembly drawing.
type Type struct {
	ID     string `json:"id"`
	Code   string `json:"code,omitempty"` // without one, the type is given only by hand
	Class  string `json:"class"`
	Name   string `json:"name,omitempty"`
	NameEN string `json:"-"`
}

// A Class is a family of types.
type Class struct {
	ID     string `json:"id"`
	Name   string `json:"name,omitempty"`
	NameEN string `json:"-"`
}

// A Section gathers the documents whose classification code starts with one of its prefixes.
type Section struct {
	ID       string   `json:"id"`
	Name     string   `json:"name,omitempty"`
	NameEN   string   `json:"-"`
	Prefixes []string `json:"prefixes,omitempty"`
}

var builtinClasses = []Class{
	{"design", "Конструкторские документы", "Design documents"},
	{"operational", "Эксплуатационные документы", "Operational documents"},
	{"repair", "Ремонтные документы", "Repair documents"},
	{"software", "Программные документы", "Software documents"},
	{"system", "Документы автоматизированных систем", "Automated system documents"},
	{"process", "Технологические документы", "Process documents"},
	{Unknown, "Не определён", "Unknown"},
}

var builtinSections = []Section{
	{ID: "parts", Name: "Детали", NameEN: "Parts"},
	{ID: "programs", Name: "Программы", NameEN: "Programs"},
	{ID: "other", Name: "Прочее", NameEN: "Other"},
}

//go:embed types.tsv
var typeTable string

var builtinTypes = append(listedTypes(), schemaTypes()...)

func listedTypes() []Type {
	var types []Type
	for _, line := range strings.Split(strings.TrimSpace(typeTable), "\n")[1:] {
		cell := strings.Split(strings.TrimSpace(line), "\t")
		t := Type{ID: cell[0], Class: cell[2], Name: cell[3], NameEN: cell[4]}
		if code := t.ID[strings.Index(t.ID, ":")+1:]; code == strings.ToUpper(code) {
			t.Code = code
		}
		types = append(types, t)
	}
	return types
}

// schemaTypes spells out GOST 2.701, where a code is a letter for the medium and a digit for the purpose.
func schemaTypes() []Type {
	type word struct{ code, ru, en string }
	media := []word{
		{"Э", "электрическая", "Electrical"}, {"Г", "гидравлическая", "Hydraulic"},
		{"П", "пневматическая", "Pneumatic"}, {"Х", "газовая", "Gas"},
		{"К", "кинематическая", "Kinematic"}, {"В", "вакуумная", "Vacuum"},
		{"Л", "оптическая", "Optical"}, {"Р", "энергетическая", "Power"},
		{"Е", "деления", "Product breakdown"}, {"С", "комбинированная", "Combined"},
	}
	purposes := []word{
		{"0", "объединённая", "merged"}, {"1", "структурная", "block"},
		{"2", "функциональная", "functional"}, {"3", "принципиальная", "schematic"},
		{"4", "соединений", "connection"}, {"5", "подключения", "external connection"},
		{"6", "общая", "general"}, {"7", "расположения", "layout"},
	}
	forms := []word{{"", "Схема ", ""}, {"П", "Перечень элементов: схема ", ": list of elements"}, {"Т", "Таблица: схема ", ": table"}}

	var types []Type
	for _, form := range forms {
		for _, medium := range media {
			for _, purpose := range purposes {
				code := form.code + medium.code + purpose.code
				types = append(types, Type{
					ID: code, Code: code, Class: "design",
					Name:   form.ru + medium.ru + " " + purpose.ru,
					NameEN: medium.en + " " + purpose.en + " diagram" + form.en,
				})
			}
		}
	}
	return types
}
