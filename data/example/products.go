package example

type label string

const (
	open       label = "open"
	internal   label = "internal"
	restricted label = "restricted"
	secret     label = "secret"
)

// A labelling gives the label of a product's documents for each audience.
type labelling map[audience]label

var (
	onSale     = labelling{customers: open, plant: internal, developers: internal}
	inHouse    = labelling{customers: internal, plant: internal, developers: internal}
	toOrder    = labelling{customers: internal, plant: internal, developers: restricted}
	classified = labelling{customers: secret, plant: secret, developers: secret}
)

// A program has a designation under ЕСПД.
type program struct {
	number int
	name   string
}

// A product is one of those in rules/products.yaml.
type product struct {
	id string
	// item shares its classification code with no other, so its serial is
	// always 001 and the rules can name it.
	item     item
	build    build
	labels   labelling
	programs []program
}

var products = []product{
	{"nn", item{"411711", "Комплекс измерительный NN"}, complexBuild, inHouse, []program{{1, "Программа обработки измерений"}}},
	{"nn-meter", item{"411181", "Измеритель ИН-1"}, deviceBuild, inHouse, []program{{2, "Встроенная программа измерителя"}}},
	{"nn-generator", item{"411653", "Генератор ГН-2"}, deviceBuild, inHouse, nil},
	{"nn-switch", item{"468347", "Коммутатор КН-3"}, deviceBuild, inHouse, nil},
	{"kkkk-55555", item{"461411", "Комплекс приёмный КККК-55555"}, complexBuild, toOrder, []program{{55555, "Программа управления комплексом"}}},
	{"kkkk-receiver", item{"464318", "Приёмник ПР-5"}, deviceBuild, toOrder, []program{{55556, "Программа обработки сигналов"}}},
	{"kkkk-controller", item{"468332", "Прибор управления ПУ-5"}, deviceBuild, toOrder, []program{{55557, "Программа самоконтроля"}}},
	{"psu", item{"436234", "Блок питания БП-24"}, deviceBuild, onSale, nil},
	{"breeze", item{"416318", "Метеостанция «Бриз»"}, complexBuild, onSale, []program{{10, "Программа просмотра наблюдений"}}},
	{"breeze-logger", item{"411618", "Регистратор РБ-1"}, deviceBuild, onSale, []program{{11, "Встроенная программа регистратора"}}},
	{"stand", item{"441461", "Стенд испытательный СИ-7"}, complexBuild, inHouse, nil},
	{"stand-controller", item{"468213", "Прибор контроля ПК-7"}, deviceBuild, inHouse, nil},
	{"zarya", item{"461412", "Комплекс «Заря»"}, complexBuild, classified, []program{{20, "Программа формирования сигналов"}}},
	{"zarya-transmitter", item{"464214", "Передатчик ПЗ-9"}, deviceBuild, classified, nil},
}

// supplierDrawings follow no standard that the classifier knows: every real
// archive has a few such cards.
var supplierDrawings = []struct{ designation, title string }{
	{"DWG-1001-A", "Привод. Общий вид"},
	{"DWG-1002-A", "Привод. Установочные размеры"},
	{"DWG-1003-B", "Редуктор. Общий вид"},
	{"DWG-1004-A", "Муфта. Присоединительные размеры"},
	{"DWG-1005-C", "Датчик положения. Схема подключения"},
}
