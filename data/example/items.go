package example

// An item is anything with a designation of its own under ЕСКД.
type item struct {
	classification string // six digits; rules/classification.yaml maps them to sections
	name           string
}

// An assembly is an item put together from parts.
type assembly struct {
	item
	documents []document
	parts     []item
}

// A build is what one kind of product is issued with and made of.
type build struct {
	documents  []document
	assemblies []assembly
}

var deviceBuild = build{deviceDocuments, []assembly{
	{item{"469135", "Модуль управления"}, moduleDocuments, moduleParts},
	{item{"469153", "Модуль сопряжения"}, moduleDocuments, moduleParts[:4]},
	{item{"469175", "Модуль индикации"}, moduleDocuments, moduleParts[:3]},
	{item{"469178", "Модуль защиты"}, moduleDocuments, moduleParts[:4]},
	{item{"468731", "Модуль усилителя"}, moduleDocuments, moduleParts},
	{item{"468822", "Модуль фильтров"}, moduleDocuments, moduleParts[:5]},
	{item{"468784", "Модуль опорной частоты"}, moduleDocuments, moduleParts},
	{item{"469158", "Модуль контроля"}, moduleDocuments, moduleParts[:4]},
	{item{"436634", "Стабилизатор напряжения"}, moduleDocuments, moduleParts},
	{item{"685621", "Жгут"}, cableDocuments, cableParts},
	{item{"685661", "Кабель сигнальный"}, cableDocuments, cableParts},
	{item{"301122", "Корпус"}, mechanicsDocuments, housingParts},
	{item{"301231", "Шасси"}, mechanicsDocuments, frameParts},
	{item{"301412", "Панель передняя"}, mechanicsDocuments, panelParts},
	{item{"301413", "Панель задняя"}, mechanicsDocuments, panelParts[3:]},
}}

var complexBuild = build{complexDocuments, []assembly{
	{item{"468313", "Пульт оператора"}, deviceDocuments, panelParts},
	{item{"469114", "Модуль связи"}, moduleDocuments, moduleParts},
	{item{"436111", "Щит распределительный"}, deviceDocuments, housingParts},
	{item{"685631", "Кабель питания"}, cableDocuments, cableParts},
	{item{"685611", "Кабель соединительный"}, cableDocuments, cableParts},
	{item{"301445", "Шкаф"}, mechanicsDocuments, housingParts},
	{item{"301222", "Рама"}, mechanicsDocuments, frameParts},
	{item{"301314", "Опора"}, mechanicsDocuments, frameParts[:5]},
}}

// Parts are of classes 71 to 76, where a designation without a code is a drawing.
var (
	moduleParts = []item{
		{"758724", "Плата печатная"}, {"741134", "Планка"}, {"715511", "Стойка"},
		{"757471", "Контакт"}, {"745512", "Экран"}, {"752694", "Радиатор"},
	}
	cableParts = []item{
		{"754463", "Бирка"}, {"745461", "Хомут"}, {"713141", "Втулка"},
	}
	housingParts = []item{
		{"733112", "Основание"}, {"735214", "Крышка"}, {"741124", "Стенка боковая"},
		{"741124", "Стенка задняя"}, {"746122", "Уголок"}, {"754152", "Прокладка"},
		{"753771", "Ручка"}, {"711141", "Ножка"}, {"758121", "Винт"}, {"754312", "Табличка"},
	}
	frameParts = []item{
		{"741238", "Плита"}, {"745222", "Кронштейн"}, {"746212", "Швеллер"}, {"715111", "Ось"},
		{"758491", "Шайба"}, {"745312", "Скоба"}, {"742152", "Направляющая"}, {"741314", "Упор"},
	}
	panelParts = []item{
		{"741138", "Панель"}, {"755471", "Стекло защитное"}, {"741364", "Рамка"},
		{"711111", "Заглушка"}, {"754152", "Прокладка"}, {"754342", "Шильдик"},
	}
)
