package access_test

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/data/access"
)

func read(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func enterprise(t *testing.T) access.File {
	t.Helper()
	return access.File{Name: "enterprise.yaml", Data: read(t, "testdata/enterprise.yaml")}
}

func rules(text string) access.File { return access.File{Name: "rules.yaml", Data: []byte(text)} }

func parse(t *testing.T, files ...access.File) *access.Model {
	t.Helper()
	model, err := access.Parse(files)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func data(t *testing.T, files ...access.File) string {
	t.Helper()
	content, err := parse(t, files...).Data()
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func equal[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestIDsStayAsTyped(t *testing.T) {
	for _, id := range []string{"no", "on", "true", "007", "0x1F", "1.10", "1e3", "1_000", ".inf", "2026-01-01"} {
		t.Run(id, func(t *testing.T) {
			m := parse(t, enterprise(t), rules(fmt.Sprintf(`
groups: [{id: %[1]s}]
rules: [{id: %[1]s, who: {group: %[1]s}, what: everything, allow: view}]`, id)))
			if m.Groups[id] == nil || m.Rules[id] == nil {
				t.Fatalf("the group or the rule has another id: %v, %v", m.Groups, m.Rules)
			}
			equal(t, []string{id}, m.Rules[id].Who.Group)
		})
	}
}

func TestLoginsMatchInAnyCase(t *testing.T) {
	m := parse(t, enterprise(t), rules(`
users: [{id: Сидоров, position: engineer, groups: plant}]
groups: [{id: workshop, head: СИДОРОВ}]
rules: [{id: r, who: {user: [PETROV, сидоров]}, what: everything, allow: view}]`))
	equal(t, "сидоров", m.Groups["workshop"].Head)
	equal(t, []string{"petrov", "сидоров"}, m.Rules["r"].Who.User)
}

func TestTypesAndDesignationsMatchInNormalForm(t *testing.T) {
	const latin = "C"
	m := parse(t, enterprise(t), rules(`
rules: [{id: r, who: everyone, what: {type: `+latin+`Б, document: абвг.436234.001`+latin+`Б}, deny: view}]`))
	equal(t, access.What{Type: []string{"СБ"}, Document: []string{"АБВГ.436234.001 СБ"}}, m.Rules["r"].What)
}

func TestDefaults(t *testing.T) {
	m := parse(t, enterprise(t), rules(`tests: [{user: petrov, cannot: view, document: АБВГ.436234.001}]`))
	equal(t, "UTC", m.Location.String())
	equal(t, "user", m.Users["petrov"].Role)
	equal(t, "open", m.Users["petrov"].Clearance)
	equal(t, access.Document{Designation: "АБВГ.436234.001", Label: "open"}, m.Tests[0].Document)
}

func TestAttributesAreNumbersOnlyWhereJSONAgrees(t *testing.T) {
	m := parse(t, enterprise(t), rules(`
users:
  - {id: u, position: engineer, groups: plant, attributes: {badge: 007, floor: 3, remote: true, site: no, rooms: [a, ~]}}`))
	got, err := json.Marshal(m.Users["u"].Attributes)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, `{"badge":"007","floor":3,"remote":true,"rooms":["a",null],"site":"no"}`, string(got))
}

func TestOrderOfFilesNeverMatters(t *testing.T) {
	texts := []string{`
groups: [{id: b, parent: plant, head: orlova}]
products: [{id: b, label: secret, items: АБВГ.436234.001}]
rules: [{id: b, who: {group: a}, what: {product: a}, deny: copy}]`, `
groups: [{id: a, parent: plant, head: orlova}]
products: [{id: a, label: secret, parts: b}]
rules: [{id: a, who: {group: a}, what: {type: Д11}, allow: copy}]`, `
types: [{id: Д11, code: Д11, class: quality}]`, `
classes: [{id: quality}]`, string(enterprise(t).Data)}

	// The names follow the order, so that sorting the files by name cannot hide a dependence on it.
	inOrder := func() string {
		var files []access.File
		for i, text := range texts {
			files = append(files, access.File{Name: fmt.Sprint(i, ".yaml"), Data: []byte(text)})
		}
		return data(t, files...)
	}
	want := inOrder()
	for range texts {
		texts = append(texts[1:], texts[0])
		equal(t, want, inOrder())
	}
	slices.Reverse(texts)
	equal(t, want, inOrder())
}

func TestALabelsNameStaysOutOfTheData(t *testing.T) {
	named := rules("labels: [open, {id: dsp, name: Для служебного пользования}]")
	equal(t, data(t, rules("labels: [open, dsp]")), data(t, named))
	equal(t, map[string]string{"open": "", "dsp": "Для служебного пользования"}, parse(t, named).Names("label"))
}
