package api

import (
	"bytes"
	"image"
	"image/png"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// No PDF is drawn here, because each test binary would have to compile PDFium.

const twoPages = "первый лист\fвторой лист"

func pagePath(designation, name, rest string) string {
	return filePath(designation, name) + "/pages/" + rest
}

func expectImage(t *testing.T, client site.Client, path string, size image.Point) string {
	t.Helper()
	answer := client.Get(path)
	config, err := png.DecodeConfig(strings.NewReader(answer.Body))
	if err != nil || answer.Header.Get("Content-Type") != "image/png" || answer.Header.Get("Cache-Control") != "no-store" {
		t.Fatalf("%s: got %d %v %.200q", path, answer.Status, answer.Header, answer.Body)
	}
	if got := image.Pt(config.Width, config.Height); got != size {
		t.Errorf("%s is %v, want %v", path, got, size)
	}
	return answer.Body
}

func TestPagesOfEveryVersionAreShown(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	var picture bytes.Buffer
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 40, 10))); err != nil {
		t.Fatal(err)
	}
	const name = "имя обманчиво.pdf"
	smirnova, petrov := s.User("smirnova"), s.User("petrov")
	expect(t, upload(drawing, name, twoPages).by(smirnova), http.StatusCreated)
	expect(t, upload(drawing, name, picture.String()).by(smirnova), http.StatusOK)

	expectImage(t, petrov, pagePath(drawing, name, "1"), image.Pt(1600, 400))
	expectImage(t, petrov, pagePath(drawing, name, "2?version=1&size=400"), image.Pt(283, 400))
	expectImage(t, petrov, pagePath(drawing, name, "1?turn=90"), image.Pt(400, 1600))
	for version, want := range []int{1, 2, 1} {
		if got, err := s.PageCount(t.Context(), archive.Caller{User: "petrov"}, archive.FileRef{Designation: drawing, Name: name, Version: version}); got != want || err != nil {
			t.Errorf("version %d: got %d pages and %v, want %d", version, got, err, want)
		}
	}
	for rest, phrase := range map[string]string{"2": "no such page", "99999999999999999999": "no such page", "1?version=3": "1 to 2"} {
		expectProblem(t, petrov, get(pagePath(drawing, name, rest)), http.StatusNotFound, phrase)
	}
	expectProblem(t, petrov, get(pagePath(drawing, "other", "1")), http.StatusNotFound, "no such file")
	for rest, phrase := range map[string]string{
		"0": "from 1", "last": "from 1", "1?version=0": "`version`", "1?size=big": "`size`", "1?size=399": "400 to 6400", "1?size=6401": "400 to 6400",
		"1?turn=45": "`turn`", "1?turn=-90": "`turn`", "1?turn=360": "`turn`", "1?turn=left": "`turn`", "1?language=xx": "`language`",
	} {
		expectProblem(t, petrov, get(pagePath(drawing, name, rest)), http.StatusBadRequest, phrase)
	}
}

func TestMarkNamesTheUserNotTheCaller(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	expect(t, upload(drawing, "a", twoPages).by(s.User("smirnova")), http.StatusCreated)
	s.Stop()
	options, now := s.Options, time.Now()
	options.Now = func() time.Time { return now }
	s = site.Start(t, options)

	path, size := pagePath(drawing, "a", "1?size=400"), image.Pt(283, 400)
	own := expectImage(t, s.User("petrov"), path, size)
	if expectImage(t, s.App(), path+"&user=Petrov", size) != own || expectImage(t, s.User("orlova"), path+"&user=petrov", size) != own {
		t.Error("a page asked for on petrov's behalf is not petrov's")
	}
	if expectImage(t, s.User("ivanov"), path, size) == own {
		t.Error("two readers got the same page")
	}
}

func TestKeptPageSaysWhatItsCardAndVersionAreNow(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	s.Stop()
	options, now := s.Options, time.Now()
	options.Now = func() time.Time { return now }
	s = site.Start(t, options)
	smirnova := s.User("smirnova")
	look := func(query string) string {
		return expectImage(t, smirnova, pagePath(drawing, "a", "1?size=400"+query), image.Pt(283, 400))
	}
	become := func(status string) {
		expect(t, patch(drawing, `{"status": "`+status+`"}`).by(smirnova), http.StatusOK)
	}
	expect(t, upload(drawing, "a", twoPages).by(smirnova), http.StatusCreated)
	active := look("")
	seen := map[string]string{active: "active"}
	expectNew := func(name, page string) {
		t.Helper()
		if other, found := seen[page]; found {
			t.Errorf("%s looks like %s", name, other)
		}
		seen[page] = name
	}
	become("draft")
	expectNew("a draft", look(""))
	become("annulled")
	expectNew("annulled", look(""))
	expectNew("annulled, in Russian", look("&language=ru"))
	expect(t, upload(drawing, "a", twoPages+"!").by(smirnova), http.StatusOK) // its first page is the same
	expectNew("annulled and replaced", look("&version=1"))
	become("active")
	expectNew("replaced", look("&version=1"))
	if look("") != active || look("&version=2&language=ru") != active {
		t.Error("the last version of an active card has a warning")
	}
}

func TestPagesGoOnlyToThoseWhoMayViewAndAreAudited(t *testing.T) {
	s := serve(t, plantViewsNN+"  - {id: not-ivanov, who: {user: ivanov}, what: everything, deny: view}\n", "X-1,nn,open\nX-2,nn,secret\n")
	for _, designation := range []string{"X-1", "X-2"} {
		expect(t, upload(designation, "a", twoPages).by(s.User("orlova")), http.StatusCreated)
	}
	petrov, hidden := s.User("petrov"), get(pagePath("X-2", "a", "1"))
	expectImage(t, petrov, pagePath("X-1", "a", "2?size=400"), image.Pt(283, 400))
	expectProblem(t, s.User("ivanov"), get(pagePath("X-1", "a", "1")), http.StatusForbidden, "may not view")
	expectProblem(t, s.User("ivanov"), get(pagePath("X-1", "a", "2?size=400")), http.StatusForbidden, "may not view") // which is kept
	expectSame(t, hidden, expect(t, hidden.by(petrov), http.StatusNotFound), petrov.Get(pagePath("X-3", "a", "1")))
	expectProblem(t, s.Stranger(), hidden, http.StatusUnauthorized)

	want := []string{
		"view petrov petrov view X-1 true [plant-nn] [] []",
		"view ivanov ivanov view X-1 false [plant-nn] [not-ivanov] []",
		"view ivanov ivanov view X-1 false [plant-nn] [not-ivanov] []",
		"view petrov petrov view X-2 false [plant-nn] [clearance] []",
		"view petrov petrov view X-3 false [] [] []",
	}
	if got := records(t, s, archive.AuditFilter{Event: "view"}); !slices.Equal(got, want) {
		t.Errorf("got the records %q, want %q", got, want)
	}
}

func TestFileThatCannotBeShownSaysWhy(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	smirnova, petrov := s.User("smirnova"), s.User("petrov")
	expect(t, upload(drawing, "packed.txt", "PK\x03\x04").by(smirnova), http.StatusCreated)
	expect(t, upload(drawing, "torn.png", "\x89PNG\r\n\x1a\nsecret").by(smirnova), http.StatusCreated)
	expectProblem(t, petrov, get(pagePath(drawing, "packed.txt", "1")), http.StatusUnsupportedMediaType, "only copied")
	expect(t, upload(drawing, "new.tif", "II*\x00\x08\x00\x00\x00\x03\x00"+ // 1 by 1, in JPEG 2000
		"\x00\x01\x03\x00\x01\x00\x00\x00\x01\x00\x00\x00\x01\x01\x03\x00\x01\x00\x00\x00\x01\x00\x00\x00\x03\x01\x03\x00\x01\x00\x00\x00\x98\x87\x00\x00").by(smirnova), http.StatusCreated)
	expectProblem(t, petrov, get(pagePath(drawing, "new.tif", "1")), http.StatusUnsupportedMediaType, "JPEG 2000, is not supported")
	expectProblem(t, petrov, get(pagePath(drawing, "torn.png", "1")), http.StatusUnprocessableEntity, "the file is damaged and cannot be shown")
}
