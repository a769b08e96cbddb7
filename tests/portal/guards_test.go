package portal

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"
	"github.com/xuri/excelize/v2"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// A client sends requests straight to the router, with one user's session or with none.
type client struct {
	router *echo.Echo
	secret string
}

func clientOf(t *testing.T, s *site.Site, login string) client {
	c := client{router: server.Handler(s.Archive, server.Options{Log: s.Options.Log, PublicURL: s.URL}).(*echo.Echo)}
	if login != "" {
		var err error
		c.secret, err = s.SignInVouched(t.Context(), archive.Caller{User: login, Auth: "oidc"})
		must(t, err)
	}
	return c
}

func (c client) do(method, path, form string, headers ...string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, path, strings.NewReader(form))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.AddCookie(&http.Cookie{Name: "dopusk_session", Value: c.secret})
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	answer := httptest.NewRecorder()
	c.router.ServeHTTP(answer, request)
	return answer
}

var notAPage = regexp.MustCompile(`^/(v1/|access/|bundles/|\.well-known/|metrics$|healthz$|readyz$|openapi.json$|static/|language$|signin|signout$)`)

// pages comes from the router, so that a new one cannot be forgotten.
func (c client) pages(t *testing.T, designation string) (all [][2]string) {
	for _, route := range c.router.Routes() {
		if !notAPage.MatchString(route.Path) {
			all = append(all, [2]string{route.Method, strings.NewReplacer(":designation", url.PathEscape(designation), ":name", "a.txt").Replace(route.Path)})
		}
	}
	if len(all) < 15 {
		t.Fatalf("found only %v", all)
	}
	return all
}

func TestStrangerIsSentToSignIn(t *testing.T) {
	stranger := clientOf(t, serve(t), "")
	for _, page := range stranger.pages(t, drawing) {
		if got := stranger.do(page[0], page[1], ""); got.Code != http.StatusSeeOther || !strings.HasPrefix(got.Header().Get("Location"), "/signin") {
			t.Errorf("%v: got %d", page, got.Code)
		}
	}
}

func TestPostsOfOtherSitesAndOfReadersFail(t *testing.T) {
	s := serve(t)
	attach(t, s, drawing, "a.txt", "text")
	admin, reader := clientOf(t, s, "admin"), clientOf(t, s, "reader")
	before := admin.do("GET", "/v1/cards", "").Body.String()
	for _, page := range admin.pages(t, drawing) {
		if page[0] != http.MethodPost {
			continue
		}
		const form = "designation=X-1&label=secret&title=x"
		for _, header := range [][]string{{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "http://elsewhere.example"}} {
			if got := admin.do("POST", page[1], form, header...); got.Code != http.StatusForbidden {
				t.Errorf("%v with %v: got %d", page, header, got.Code)
			}
		}
		kind, body := "application/x-www-form-urlencoded", form
		if strings.HasSuffix(page[1], "upload") || strings.HasSuffix(page[1], "import") {
			kind, body = "multipart/form-data; boundary=b", "--b\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\ndesignation,label\nX-1,open\r\n--b--"
		}
		if got := reader.do("POST", page[1]+"?store=1", body, "Content-Type", kind); got.Code != http.StatusForbidden && !strings.HasPrefix(page[1], "/account") && !strings.HasPrefix(page[1], "/requests") && page[1] != "/review" {
			t.Errorf("%v by a reader: got %d", page, got.Code)
		}
	}
	if after := admin.do("GET", "/v1/cards", "").Body.String(); after != before {
		t.Errorf("the cards changed: %s", after)
	}
}

func TestHiddenCardsAndProductsLeaveNoTrace(t *testing.T) {
	without, with := serve(t), serve(t, hiddenCards)
	for _, login := range []string{"reader", "archivist"} {
		bare, full := clientOf(t, without, login), clientOf(t, with, login)
		pages := append(full.pages(t, "X-9"), full.pages(t, drawing)...)
		for _, path := range []string{"/?q=%D0%A2", "/?label=secret", "/?page=2", "/desk/preview?designation=X-9"} {
			pages = append(pages, [2]string{"GET", path})
		}
		for _, page := range pages {
			if page[1] == "/cards.xlsx" || strings.HasPrefix(page[1], "/account") { // these hold times
				continue
			}
			a, b := bare.do(page[0], page[1], "etag=0"), full.do(page[0], page[1], "etag=0")
			if a.Code != b.Code || a.Body.String() != b.Body.String() || strings.Contains(b.Body.String(), "zarya") || strings.Contains(b.Body.String(), "Заря") {
				t.Errorf("%s, %v: got %d and %d:\n%s", login, page, a.Code, b.Code, b.Body)
			}
			if policy := b.Header().Get("Content-Security-Policy"); b.Code != http.StatusSeeOther && (!strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe")) {
				t.Errorf("%v has the policy %q", page, policy)
			}
		}
		if hidden, missing := full.do("GET", "/cards/X-9", ""), full.do("GET", "/cards/X-8", ""); hidden.Code != 404 || hidden.Body.String() != missing.Body.String() {
			t.Errorf("a hidden card is not as a missing one: %s", hidden.Body)
		}
	}
}

func TestImportKeepsToTheArchivistsRights(t *testing.T) {
	s := serve(t, hiddenCards)
	table := "designation,products,label\n" + drawing + ",stand,open\nX-9,stand,open\nX-10,Заря,open\nX-11,zaria,open\nX-12,,secret\n"
	report, err := s.ImportAs(t.Context(), archive.Caller{User: "archivist"}, strings.NewReader(table), archive.ImportOptions{SkipBad: true})
	must(t, err)
	want := `1 1 [3:1: X-9 is registered already, and you may not edit it 4:2: the rules have no product "Заря" 5:2: the rules have no product "zaria"]`
	if got := fmt.Sprint(report.New, report.Changed, report.Problems); got != want {
		t.Errorf("got %s", got)
	}
	card, err := s.Card(t.Context(), archive.Caller{User: "admin"}, archive.Subject{}, drawing)
	if err != nil || !slices.Equal(card.Products, []string{"psu", "stand", "zarya"}) {
		t.Errorf("got %v, %v", card.Products, err)
	}
	var log bytes.Buffer
	must(t, s.ShowAudit(t.Context(), &log, archive.AuditFilter{User: "archivist", Document: "X-9"}))
	if !strings.Contains(log.String(), "the designation is taken") {
		t.Errorf("the audit log has %q", log.String())
	}
}

func TestPagesAndTheSpreadsheetHoldTheWholeListing(t *testing.T) {
	table := "designation,title,products,label\n"
	for n := range 1100 {
		table += fmt.Sprintf("N-%04d,=Плата,nn,open\n", n)
	}
	reader := clientOf(t, serve(t, table), "reader")
	last := reader.do("GET", "/?q=n-&page=22", "").Body.String()
	if !strings.Contains(last, ">N-1050<") || strings.Contains(last, ">N-1049<") || !strings.Contains(last, "1,051–1,100 of 1,100") || strings.Contains(last, `rel="next"`) {
		t.Errorf("the last page is %s", last)
	}
	book, err := excelize.OpenReader(reader.do("GET", "/cards.xlsx?q=n-", "", "Accept-Language", "ru").Body)
	must(t, err)
	rows, err := book.GetRows(book.GetSheetName(0))
	must(t, err)
	if got := fmt.Sprint(len(rows), rows[0][:3], rows[len(rows)-1][:3]); got != "1101 [Обозначение Наименование Изделия] [N-1099 =Плата Изделие NN]" {
		t.Errorf("got %s", got)
	}
}

func TestSecondOfTwoEditsIsRefusedAndKeepsItsText(t *testing.T) {
	archivist, path := clientOf(t, serve(t), "archivist"), "/cards/DWG-7/edit"
	etag := regexp.MustCompile(`name="etag" value="&#34;(\w+)`).FindStringSubmatch(archivist.do("GET", path, "").Body.String())[1]
	first, second := archivist.do("POST", path, `title=First&etag="`+etag+`"`), archivist.do("POST", path, `title=Second&etag="`+etag+`"`)
	if first.Code != http.StatusSeeOther || second.Code != http.StatusPreconditionFailed || !strings.Contains(second.Body.String(), `value="Second"`) {
		t.Errorf("got %d, then %d", first.Code, second.Code)
	}
}
