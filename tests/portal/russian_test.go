package portal

import (
	"net/url"
	"testing"

	"github.com/chromedp/chromedp"

	"dopusk/tests/internal/browser"
)

func TestRefusalsAndReportsAreInRussian(t *testing.T) {
	const test = "tests:\n  - {user: ivanov, can: view, document: " + drawing + "}\n"
	p := person{Browser: browser.Start(t, "ru"), t: t, site: serveOffice(t, test)}
	p.signIn("admin", "/desk/import")
	p.choose("[name=table]", "index.csv", "Опись\nОбозначение;Гриф;Изделие\nX-1;open;stend\nX-2;;\nX-3;open;;лишнее\nX-4;`100%s`;\n")
	p.Do(chromedp.Click(chromedp.CSS("#try")))
	p.Sees("#report", "Изделие «stend» в правилах не значится; возможно, имелось в виду «stand»?")
	p.Sees("#report", "В строке 4 ячейки, а в шапке — 3.")
	p.Sees("#report", "Гриф «`100%s`» в правилах не значится.")
	p.Sees("#report", "Шапка в строке 2; всё, что выше, пропущено.")

	p.Open(p.site.URL + "/admin/rules/item?id=lab-nn")
	p.Follow("#delete button")
	p.Sees(".notice.bad", "тест не пройден: ожидалось, что у пользователя ivanov есть право «просмотр»")
	p.Sees("#access", "доступ теряет 1 человек, всего 3 карточки с грифом «open»")

	p.Open(p.site.URL + "/admin/groups/item?id=lab")
	p.Follow("#delete button")
	p.Sees("#uses", "В подразделение входит ivanov.")

	p.Open(p.site.URL + "/admin/explain?user=ivanov&action=copy&document=" + url.QueryEscape(drawing))
	p.Sees("#verdict", "Ни одно правило не даёт пользователю ivanov права «копирование» на эту карточку.")
	p.Sees(".grounds", "Даёт право только на просмотр.")
}

func TestARefusalIsAuditedInEnglishAndShownInRussian(t *testing.T) {
	admin := clientOf(t, serveOffice(t, ""), "admin")
	answered(t, admin.do("GET", "/cards/X-404", "", "Accept-Language", "ru"), 404, "Такой карточки нет.")
	answered(t, admin.do("GET", "/admin/audit", ""), 200, "There is no such card.")
	answered(t, admin.do("GET", "/admin/audit", "", "Accept-Language", "ru"), 200, "Такой карточки нет.")
}
