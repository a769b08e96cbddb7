package api

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func replace(name, old, note, content string) call {
	return call{http.MethodPut, filePath(drawing, name) + "?" + url.Values{"replaces": {old}, "note": {note}}.Encode(), content}
}

func renameTo(to string) call { return post(cardPath(drawing)+"/rename", `{"designation":"`+to+`"}`) }

func TestAFileIsReplacedUnderANotice(t *testing.T) {
	smirnova := serve(t, "", oneCard).User("smirnova")
	expect(t, upload(drawing, "б.pdf", "other").by(smirnova), http.StatusCreated)
	expect(t, upload(drawing, "я.pdf", "first").by(smirnova), http.StatusCreated)
	expectProblem(t, smirnova, replace("а.pdf", "в.pdf", "", "x"), http.StatusNotFound, `no file "в.pdf"`)
	expectProblem(t, smirnova, replace("б.pdf", "я.pdf", "", "x"), http.StatusConflict, `another file named "б.pdf"`)
	expectProblem(t, smirnova, replace("а.pdf", "я.pdf", "a\x00", "x"), http.StatusBadRequest, "`note`")

	expect(t, replace("а.pdf", "я.pdf", "АБВГ.12-2024", "second").by(smirnova), http.StatusOK, `"version":2`, `"note":"АБВГ.12-2024"`)
	expectProblem(t, smirnova, get(filePath(drawing, "я.pdf")), http.StatusNotFound)
	for path, want := range map[string]string{"а.pdf": "second", "б.pdf": "other"} {
		if got := smirnova.Get(filePath(drawing, path)).Body; got != want {
			t.Errorf("%s has %q", path, got)
		}
	}
	expect(t, smirnova.Get(filePath(drawing, "а.pdf")+"?version=1"), http.StatusOK, "first")
	for range 2 { // a note alone is a version too, and a repeated upload is not
		if got := expect(t, replace("а.pdf", "", "АБВГ.13-2024", "second").by(smirnova), http.StatusOK, `"version":3`); strings.Contains(got.Body, `"version":4`) {
			t.Errorf("got %s", got.Body)
		}
	}
}

func TestVersionsKeepTheirNumbersWhenOneIsTakenOut(t *testing.T) {
	s := serve(t, "", oneCard)
	orlova, path := s.User("orlova"), filePath(drawing, "a.pdf")
	for _, content := range []string{"one", "two", "three", "four"} {
		upload(drawing, "a.pdf", content).by(orlova)
	}
	expectProblem(t, s.User("smirnova"), remove(path+"?version=2"), http.StatusForbidden, "may not delete")
	for _, bad := range []string{"", "0", "last"} {
		expectProblem(t, orlova, remove(path+"?version="+bad), http.StatusBadRequest, "`version`")
	}
	for _, number := range []string{"2", "4", "1"} {
		expect(t, remove(path+"?version="+number).by(orlova), http.StatusNoContent)
		expectProblem(t, orlova, get(path+"?version="+number), http.StatusNotFound, "taken out")
	}
	expect(t, orlova.Get(path), http.StatusOK, "three")
	expect(t, upload(drawing, "a.pdf", "five").by(orlova), http.StatusOK, `"version":3`, `"version":5`)
	expect(t, remove(path+"?version=3").by(orlova), http.StatusNoContent)
	expect(t, orlova.Get(path+"?version=5"), http.StatusOK, "five")
	expect(t, remove(path+"?version=5").by(orlova), http.StatusNoContent)
	expect(t, orlova.Get(cardPath(drawing)), http.StatusOK, `"files":[]`)
}

func TestARenamedCardKeepsItsFilesAndIsClassifiedAnew(t *testing.T) {
	const schematic = "АБВГ.468332.001 Э3"
	s := serve(t, "  - {id: drawings, who: {user: petrov}, what: {type: СБ}, allow: view}\n", oneCard+"X-1,nn,open\n")
	smirnova := s.User("smirnova")
	upload(drawing, "a.pdf", "bytes").by(smirnova)
	expectProblem(t, s.User("petrov"), renameTo(schematic), http.StatusForbidden)
	expectProblem(t, smirnova, renameTo("x-1"), http.StatusConflict)
	expectProblem(t, smirnova, renameTo(" "), http.StatusBadRequest, "`designation`")

	expect(t, renameTo("абвг.468332.001э3").by(smirnova), http.StatusOK, `"designation":"`+schematic+`"`, `"type":"Э3"`)
	expect(t, smirnova.Get(filePath(schematic, "a.pdf")), http.StatusOK, "bytes")
	expectProblem(t, smirnova, get(cardPath(drawing)), http.StatusNotFound)
	if got := list(t, s.User("petrov"), ""); got.Total != 0 || list(t, smirnova, "").Total != 2 {
		t.Errorf("petrov sees %v, or the old card is still listed", got)
	}
}

func TestARenameEscapesNoDenial(t *testing.T) {
	const head = "package site\n\n"
	for name, c := range map[string]struct {
		file, text string
		want       int
	}{
		"a grant":         {"a.yaml", `rules: [{id: a, who: {user: petrov}, what: {document: абвг.468332.001сб}, allow: view}]`, http.StatusOK},
		"a denial":        {"a.yaml", `rules: [{id: a, who: {user: petrov}, what: {document: абвг.468332.001сб}, deny: view}]`, http.StatusConflict},
		"a later denial":  {"a.yaml", `rules: [{id: a, who: {user: petrov}, what: {document: ` + drawing + `}, deny: copy, from: 2099-01-01}]`, http.StatusConflict},
		"a site's denial": {"a.rego", head + `deny contains {"rule": "a", "action": "view", "what": {"document": ["` + drawing + `"]}} if input.context.ip == "10.0.0.1"`, http.StatusConflict},
		"of another card": {"a.rego", head + `deny contains {"rule": "a", "action": "view", "what": {"document": ["X-1"]}}`, http.StatusOK},
		"in an attribute": {"a.rego", head + `deny contains {"rule": "a", "action": "view", "what": {"document": data.access.users[input.user].attributes.barred}}`, http.StatusConflict},
	} {
		t.Run(name, func(t *testing.T) {
			staff := strings.Replace(enterprise, "{id: ivanov,", "{id: ivanov, attributes: {barred: ["+drawing+"]},", 1)
			s := site.Start(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{"enterprise.yaml": {Data: []byte(staff)}, c.file: {Data: []byte(c.text)}})})
			s.Fill([]byte(columns + oneCard))
			expect(t, renameTo("X-2").by(s.User("orlova")), c.want)
		})
	}
}
