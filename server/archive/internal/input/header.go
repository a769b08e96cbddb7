package input

import "dopusk/data/table"

var knownHeaders = map[string]string{
	"designation": "designation", "обозначение": "designation", "децимальный номер": "designation",
	"title": "title", "наименование": "title", "название": "title",
	"products": "products", "product": "products", "изделие": "products", "изделия": "products",
	"label": "label", "гриф": "label", "метка": "label",
	"type": "type", "тип": "type",
	"section": "section", "раздел": "section",
	"class": "class", "класс": "class",
	"as_typed": "as_typed", "card_status": "status", "replaced_by": "replaced_by",
}

// MemberOf returns the member of a card that a table's header stands for, or nothing for a field.
func MemberOf(header string) string { return knownHeaders[table.Fold(header)] }
