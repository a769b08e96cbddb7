package portal

import (
	"net/http/httptest"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/net/html"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// All that people wrote here is in Cyrillic, but for the labels' ids, so a Latin word on a page is the portal's own.
const (
	russianRules = `labels: [{id: open, name: Несекретно}, {id: restricted, name: Для служебного пользования}]
positions: [{id: инженер}]
groups: [{id: завод, head: главный}, {id: цех, parent: завод}]
users:
  - {id: главный, position: инженер, groups: завод, role: admin}
  - {id: иванов, position: инженер, groups: цех}
  - {id: петрова, position: инженер, groups: цех, role: archivist}
products: [{id: пульт, items: АБВГ.436234.001, label: open}]
rules:
  - {id: цеху, who: {group: цех}, except: {user: петрова}, what: {product: пульт, label: open}, allow: view, until: 2099-01-01}
  - {id: запрет, who: {user: иванов}, what: {document: Ч-1}, deny: card}
tests:
  - {user: иванов, cannot: view, document: {designation: Ч-1, label: restricted}}
invariants:
  - {id: закрыто, who: {user: иванов}, what: {document: Ч-1}, never: card}
`
	russianCards = "designation,title,label\n" + drawing + ",Источник,open\nАБВГ.436234.001 ТУ,Условия,restricted\nЧ-1,Эскиз,open\nЧ-0,Макет,open\n"
)

var (
	latinWord  = regexp.MustCompile(`[A-Za-z]{2,}`)
	notEnglish = regexp.MustCompile(strings.Join([]string{
		`\b(XLSX?|ODS|[CT]SV|PDF|TIFF|UTF|IP|git|utf-8|windows-1251|cp866)\b`,
		`\S+\.(yaml|txt)\b`,
		`\((spec|espd:spec|as:\pL+)\)`, // the ids that tell built-in types of one name apart
		`\b[a-f0-9]{8,}\b|request-\w{10}|(заявка|сеанс|токен|адрес): \S+`, // random ids, and routes
	}, "|"))
)

// A walker reads pages in Russian, and notes their links.
type walker struct {
	client
	t        *testing.T
	queue    []string
	reported map[string]bool
}

func (w *walker) read(method, path, form string) *httptest.ResponseRecorder {
	answer := w.do(method, path, form, "Accept-Language", "ru")
	if answer.Code >= 500 {
		w.t.Errorf("%s: got %d", path, answer.Code)
	}
	if strings.HasPrefix(answer.Header().Get("Content-Type"), "text/html") {
		page, err := html.Parse(strings.NewReader(answer.Body.String()))
		must(w.t, err)
		w.inspect(path, page)
	}
	return answer
}

func (w *walker) inspect(path string, node *html.Node) {
	texts := []string{}
	if node.Type == html.TextNode {
		texts = append(texts, node.Data)
	} else if node.Data == "code" { // to be typed as it is
		return
	}
	for _, a := range node.Attr {
		switch a.Key {
		case "translate", "lang":
			if a.Val != "ru" {
				return
			}
		case "title", "placeholder", "aria-label", "alt", "data-confirm", "data-failure":
			texts = append(texts, a.Val)
		case "href":
			if strings.HasPrefix(a.Val, "/") && !notAPage.MatchString(strings.Split(a.Val, "?")[0]) {
				w.queue = append(w.queue, strings.Split(a.Val, "#")[0])
			}
		}
	}
	for _, text := range texts {
		if word := latinWord.FindString(notEnglish.ReplaceAllString(text, "")); word != "" && !w.reported[word] {
			w.reported[word] = true
			w.t.Errorf("%s says %q in %q", path, word, strings.TrimSpace(text))
		}
	}
	for child := range node.ChildNodes() {
		w.inspect(path, child)
	}
}

// crawl takes each path a few times, since a list has hundreds of entries that look alike.
func (w *walker) crawl() {
	seen, visits := map[string]bool{}, map[string]int{}
	for ; len(w.queue) > 0; w.queue = w.queue[1:] {
		path, _, _ := strings.Cut(w.queue[0], "?")
		if !seen[w.queue[0]] && visits[path] < 6 {
			seen[w.queue[0]], visits[path] = true, visits[path]+1
			w.read("GET", w.queue[0], "")
		}
	}
}

// preview sends an item's form with some fields filled in.
func (w *walker) preview(list, id, fields string) *httptest.ResponseRecorder {
	path := "/admin/" + list + "/item"
	return w.read("POST", path, hiddenOf(w.read("GET", path+"?id="+url.QueryEscape(id), "")).Encode()+"&"+fields)
}

func TestARussianPageIsAllRussian(t *testing.T) {
	s := site.Start(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(russianRules)}}), Serving: true})
	s.Fill([]byte(russianCards))
	_, _, err := s.PutFile(t.Context(), archive.Caller{User: "главный"}, archive.Target{Designation: drawing}, "a.txt", strings.NewReader("текст"))
	must(t, err)
	must(t, s.Ask(t.Context(), archive.Caller{User: "иванов"}, requests.Request{Product: "пульт", Action: access.Copy, Reason: "Ремонт"}))
	reported := map[string]bool{}
	walkerOf := func(login string) *walker { return &walker{client: clientOf(t, s, login), t: t, reported: reported} }

	admin := walkerOf("главный")
	answered(t, admin.read("POST", "/admin/tokens", "app=учёт&scope=cards&scope=decide&max_label=open&rate=5"), 200, "проверка прав, карточки")
	answered(t, admin.preview("users", "иванов", "clearance=restricted&role=auditor"), 200, "допуск: Несекретно → Для служебного пользования")
	answered(t, admin.preview("users", "иванов", "disabled=true"), 200, "отключён: нет → да", "с грифом «Несекретно»")
	answered(t, admin.preview("rules", "цеху", "allow=copy&what.label=restricted&until=2098-01-01&include_heads=true"), 200, "разрешает: просмотр → копирование")
	answered(t, admin.preview("users", "иванов", "role=admin"), 200, "тест не пройден", "закрыто нарушен")
	answered(t, admin.preview("users", "иванов", "email=почта"), 400, "один адрес")
	answered(t, admin.read("POST", "/admin/grant", "add&allow=view&everyone&everything"), 200, "Черновик")
	grant := admin.read("POST", "/admin/requests", "allow=copy&until=2099-01-01&id="+inbox(t, s, "иванов").Own[0].ID)
	answered(t, grant, 200, `name="reason" value="Ремонт"`)
	answered(t, admin.read("POST", "/admin/save", hiddenOf(grant).Encode()+"&reason=Ремонт"), 303)
	answered(t, admin.read("POST", "/requests", "action=view&reason=Ремонт&product=пулт"), 400)
	answered(t, admin.read("POST", "/desk/bulk", "step=set-label&to-label=restricted"), 200, "Для служебного пользования")
	for _, step := range [][2]string{{"annul", "replaced_by=Ч-2"}, {"label", "label=restricted"}, {"rename", "designation=Ч-3"}} {
		const card = "/cards/Ч-0"
		answered(t, admin.read("POST", card+"/"+step[0], hiddenOf(admin.read("GET", card, "")).Encode()+"&"+step[1]), 303)
	}
	answered(t, admin.read("POST", "/admin/reviews", ""), 303)
	answered(t, admin.read("POST", "/review", admin.dropAll("/review")), 303)
	answered(t, admin.read("GET", "/review", ""), 200, "снять")
	answered(t, admin.read("POST", "/admin/reviews/close", "round=1"), 303)
	answered(t, admin.read("POST", "/admin/reviews/drops", "round=1"), 200, "Пересмотр доступа № 1")
	admin.queue = append(admin.queue, "/admin/explain?document=Ч-1", "/admin/explain?user=иванов&document=Ч-1",
		"/admin/explain?user=петрова&document="+url.QueryEscape("АБВГ.436234.001 ТУ"), "/cards/Ч-404", "/cards/Ч-3/history", "/?label=restricted")

	for _, w := range []*walker{walkerOf(""), walkerOf("иванов"), walkerOf("петрова"), admin} {
		w.queue = append(w.queue, "/signin")
		for _, page := range w.pages(t, drawing) {
			if page[0] == "GET" {
				w.queue = append(w.queue, page[1])
			}
		}
		w.crawl()
	}
	for _, event := range documentedEvents(t) {
		admin.read("GET", "/admin/audit?event="+event, "") // the filter shows an event that has no name as it is
	}
}

// documentedEvents are the first words in code of each clause of the manual's table.
func documentedEvents(t *testing.T) (events []string) {
	manual, err := os.ReadFile("../../docs/audit.md")
	must(t, err)
	_, table, _ := strings.Cut(string(manual), "| Events |")
	table, _, _ = strings.Cut(table, "\n\n")
	for _, match := range regexp.MustCompile("[|,;] `([a-z-]+)`").FindAllStringSubmatch(table, -1) {
		events = append(events, match[1])
	}
	if !slices.Contains(events, "token-revoke") {
		t.Fatalf("found only %v", events)
	}
	return events
}
