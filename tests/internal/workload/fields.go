package workload

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// FieldNames are the headers of what [Fields] gives.
var FieldNames = []string{"Инв. №", "Разработал", "Место хранения"}

var surnames = strings.Fields(`
	Абрамов Антипов Баранов Беляев Бондаренко Быков Васильев Виноградов Волков Воробьёв Гаврилов Голубев Григорьев Гусев Давыдов
	Дмитриев Егоров Ефимов Жуков Зайцев Захаров Иванов Ильин Калинин Киселёв Коваленко Козлов Крылов Кузнецов Лебедев Логинов
	Макаров Медведев Морозов Никитин Новиков Орлов Осипов Павлов Петров Романов Савельев Семёнов Сидоров Смирнов Соколов Тарасов
	Тихонов Ткаченко Уваров Фёдоров Филиппов Фролов Харитонов Цветков Чернов Шевченко Щербаков Юдин Яковлев`)

// Fields gives the three fields of the card in a row of the table: an inventory number that no other card has,
// an author and a place. The rows are shuffled, so none of them follows the order of designations.
func Fields(seed uint64, row int) []string {
	d := dice{rand.New(rand.NewPCG(seed, uint64(row)))}
	initials := []rune("АБВГДЕИКЛМНОПРСТ")
	return []string{
		fmt.Sprint(1_000_000 + row),
		fmt.Sprintf("%s %c. %c.", d.one(surnames), initials[d.IntN(len(initials))], initials[d.IntN(len(initials))]),
		fmt.Sprintf("Стеллаж %d, папка %d", 1+d.IntN(200), 1+d.IntN(999)),
	}
}
