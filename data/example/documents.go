package example

// An audience is whom a document is written for. It decides the label.
type audience int

const (
	plant audience = iota
	customers
	developers
)

// A document is one of the set that an item or a program is issued with.
type document struct {
	code     string // empty for the main one: a specification or a part's drawing
	name     string
	sheets   int // the fewest that it has
	audience audience
}

var (
	specification   = document{sheets: 2}
	assemblyDrawing = document{"СБ", "Сборочный чертёж", 2, plant}
	outlineDrawing  = document{"ГЧ", "Габаритный чертёж", 1, plant}
	wiringDrawing   = document{"МЭ", "Электромонтажный чертёж", 2, plant}
	schematic       = document{"Э3", "Схема электрическая принципиальная", 2, developers}
	elementList     = document{"ПЭ3", "Перечень элементов", 3, developers}
	connections     = document{"Э4", "Схема электрическая соединений", 1, plant}
	purchases       = document{"ВП", "Ведомость покупных изделий", 6, plant}
	conditions      = document{"ТУ", "Технические условия", 24, plant}
	testProcedure   = document{"ПМ", "Программа и методика испытаний", 18, plant}
	manual          = document{"РЭ", "Руководство по эксплуатации", 36, customers}
)

var (
	partDocuments      = []document{{sheets: 1}}
	mechanicsDocuments = []document{specification, assemblyDrawing}
	cableDocuments     = []document{specification, assemblyDrawing, connections}

	moduleDocuments = []document{
		specification, assemblyDrawing, schematic, elementList, purchases,
		{"И1", "Инструкция по настройке", 7, plant},
	}

	deviceDocuments = []document{
		specification, assemblyDrawing, outlineDrawing, wiringDrawing, schematic, elementList,
		purchases, conditions, testProcedure, manual,
		{"ПС", "Паспорт", 8, customers},
		{"РС", "Руководство по среднему ремонту", 30, plant},
	}

	complexDocuments = []document{
		specification, assemblyDrawing, outlineDrawing, connections,
		purchases, conditions, testProcedure, manual,
		{"Е1", "Схема деления структурная", 1, plant},
		{"Э1", "Схема электрическая структурная", 1, developers},
		{"ПЗ", "Пояснительная записка", 45, developers},
		{"МЧ", "Монтажный чертёж", 2, plant},
		{"ФО", "Формуляр", 20, customers},
		{"Д11", "Ведомость ЗИП и КДА", 4, customers},
		{"Д20", "Программа обеспечения качества", 12, plant},
	}

	programDocuments = []document{
		specification,
		{"12 01", "Текст программы", 120, developers},
		{"13 01", "Описание программы", 28, developers},
		{"32 01", "Руководство системного программиста", 16, plant},
		{"34 01", "Руководство оператора", 22, customers},
		{"51 01", "Программа и методика испытаний", 14, plant},
	}
)
