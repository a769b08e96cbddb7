package policies

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
)

const everyKey = `
timezone: Europe/Moscow
labels: [open, secret]
positions: [{id: clerk, name: Clerk}]
groups: [{id: plant, name: Завод, head: ann}, {id: shop, parent: plant}]
users:
  - {id: ann, name: "<Ann>", position: clerk, groups: [plant, shop], role: admin, clearance: secret}
  - {id: bob, position: clerk, groups: [shop, plant], disabled: true,
     attributes: {grade: 1, code: 007, no: null, yes: true, list: [], map: {}, deep: [{a: b}, {b: a}, [a, b]]}}
products: [{id: pump, name: Pump, parts: [valve], items: [АБВГ.468332.001], chief: ann, label: secret}, {id: valve, parts: []}]
sections: [{id: power, name: Power, prefixes: [4362]}]
classes: [{id: own, name: Own}]
types: [{id: memo, code: ЖЖ, name: Memo, class: own}]
---
rules:
  - {id: all, who: everyone, what: everything, allow: card}
  - {id: heads, name: Heads, who: {group: shop, position: clerk}, except: {user: bob}, include_heads: true, allow: view,
     what: {product: pump, type: memo, section: power, class: own, label: open}, from: 2026-01-01, until: 2027-01-01}
  - {id: one, who: {user: bob}, what: {document: АБВГ.468332.001 СБ}, deny: copy, reason: Why, approved_by: ann}
`

func compiledAfter(t *testing.T, earlier *Policy, earlierModel *access.Model, rules string) (*Policy, *access.Model) {
	t.Helper()
	var files []access.File
	for i, text := range strings.Split(rules, "---") {
		files = append(files, access.File{Name: fmt.Sprint(i, ".yaml"), Data: []byte(text)})
	}
	model, err := access.ParseAfter(earlierModel, files)
	if err != nil {
		t.Fatal(err)
	}
	p, err := CompileAfter(t.Context(), earlier, model)
	if err != nil {
		t.Fatal(err)
	}
	text, err := model.Data()
	if err != nil {
		t.Fatal(err)
	}
	want, err := ast.ValueFromReader(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	want.(ast.Object).Get(ast.StringTerm("index")).Value.(ast.Object).Insert(ast.StringTerm("spellings"), ast.MustParseTerm(`{"document": {}, "type": {}}`))
	if got := p.document.String(); got != want.String() {
		t.Errorf("the store holds\n%s\nand the model's JSON is\n%s", got, want)
	}
	return p, model
}

func TestTheStoreHoldsTheModelsJSONWhateverCameBefore(t *testing.T) {
	first, model := compiledAfter(t, nil, nil, everyKey)
	before := first.document.String()
	for _, edit := range []struct{ from, to, members string }{
		{"id: all", "id: all", ""},
		{"grade: 1", "grade: 1.0", "users"},
		{"grade: 1", `grade: "1"`, "users"},
		{"list: [], map: {}", "list: {}, map: []", "users"},
		{"{a: b}, {b: a}", "{b: a}, {a: b}", "users"},
		{"no: null, ", "", "users"},
		{"[plant, shop]", "[plant]", "users"},
		{"allow: card", "deny: card", "rules"},
		{"id: all", "id: any", "index rules"},
		{"[open, secret]", "[secret, open]", "labels users"},
	} {
		next, _ := compiledAfter(t, first, model, strings.Replace(everyKey, edit.from, edit.to, 1))
		differing := next.DifferingData(first)
		if slices.Sort(differing); strings.Join(differing, " ") != edit.members {
			t.Errorf("after %s → %s these differ: %v, want %q", edit.from, edit.to, differing, edit.members)
		}
		if path := ast.MustParseRef("data.rules.one")[1:]; partOf(next.document.Get(path[0]), 0, path[1]) != partOf(first.document.Get(path[0]), 0, path[1]) {
			t.Errorf("after %s → %s an unchanged rule has a new term", edit.from, edit.to)
		}
	}
	if first.document.String() != before {
		t.Error("a later policy changed the data of an earlier one")
	}
}
