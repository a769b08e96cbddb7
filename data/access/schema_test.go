package access_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/open-policy-agent/opa/v1/rego"
	"go.yaml.in/yaml/v4"

	"dopusk/data/access"
	"dopusk/data/example"
)

// schemaFaults returns a function that validates each document of a YAML text.
func schemaFaults(t *testing.T) func(text string) []any {
	schema, err := access.Schema()
	if err != nil {
		t.Fatal(err)
	}
	validator, err := rego.New(
		rego.Query(`json.match_schema(json.marshal(input.document), input.schema)[1]`), rego.StrictBuiltinErrors(true),
	).PrepareForEval(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return func(text string) (faults []any) {
		for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
			var node yaml.Node
			var document any
			err := decoder.Decode(&node)
			if errors.Is(err, io.EOF) {
				return faults
			}
			if err = errors.Join(err, datesAsText(&node).Decode(&document)); err != nil {
				t.Fatal(err)
			}
			results, err := validator.Eval(t.Context(), rego.EvalInput(map[string]any{"document": document, "schema": string(schema)}))
			if err != nil {
				t.Fatal(err)
			}
			faults = append(faults, results[0].Expressions[0].Value.([]any)...)
		}
	}
}

// datesAsText reads YAML as editors do: version 1.2 has no timestamps.
func datesAsText(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.ScalarNode && node.ShortTag() == "!!timestamp" {
		node.Tag = "!!str"
	}
	for _, child := range node.Content {
		datesAsText(child)
	}
	return node
}

func TestSchemaAcceptsWholeFolders(t *testing.T) {
	faultsOf := schemaFaults(t)
	for _, folder := range []fs.FS{example.Starter(), example.Rules()} {
		err := fs.WalkDir(folder, ".", func(name string, _ fs.DirEntry, err error) error {
			if err != nil || path.Ext(name) != ".yaml" {
				return err
			}
			text, err := fs.ReadFile(folder, name)
			if faults := faultsOf(string(text)); faults != nil {
				t.Errorf("%s: %v", name, faults)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	everyKey, err := os.ReadFile("../../tests/internal/reference/testdata/every-key.txt")
	if err != nil {
		t.Fatal(err)
	}
	if faults := faultsOf(regexp.MustCompile(`(?m)^# .*`).ReplaceAllString(string(everyKey), "---")); faults != nil {
		t.Error(faults)
	}
}

func TestSchemaAndLoaderAgree(t *testing.T) {
	const base = `{labels: [open], positions: [{id: p}], groups: [{id: g}], users: [{id: u, position: p, groups: g}]}`
	rule := func(keys string) string { return "rules: [{id: r, " + keys + "}]" }
	grant := func(keys string) string { return rule("who: everyone, what: everything, allow: view, " + keys) }
	test := func(keys string) string { return "tests: [{user: u, " + keys + "}]" }
	user := func(keys string) string { return "users: [{id: v, position: p, " + keys + "}]" }
	faultsOf := schemaFaults(t)
	for valid, texts := range map[bool][]string{
		true: {
			"---\n", "rules:", "rules: []", "positions: [{id: 007}, {id: true, name: }, {id: 1.10, name: 5}]",
			user("groups: [g], disabled: yes, role: , attributes: {a: [1]}"), grant("from: 2026-01-01, except: {user: [u]}"),
			rule("who: {group: g}, what: {label: open}, allow: copy, include_heads: true"),
			rule("who: everyone, what: {status: draft}, deny: view"), rule("who: everyone, what: {status: [active, annulled]}, allow: view"),
			test("can: view, document: {designation: X, status: annulled}"),
			test("can: edit, cannot: , document: X, hour: 0, context: {ip: x}"), test("cannot: view, document: {designation: X}, hour: '23', on: 2026-01-01"),
		},
		false: {
			"rule: []", "rules: {id: r}", "rules: [null]", "timezone:", "positions: [p]", "positions: [{name: x}]", "positions: [{id: ' '}]", "positions: [{id: [x]}]",
			user("groups: []"), user("groups: g, role: root"), user("groups: g, disabled: "), user("groups: g, disabled: 1"), user("groups: g, attributes: x"),
			grant("ends: 2030-01-01"), grant("until: "), grant("until: 01.01.2030"), grant("until: '2030-02-30'"), grant("reason: ''"),
			grant("except: {}"), grant("except: everyone"), grant("except: {user: []}"), grant("except: {user: [u, null]}"), grant("except: {users: u}"),
			grant("deny: copy"), grant("include_heads: true"),
			rule("who: everyone, what: everything"), rule("what: everything, allow: view"), rule("who: {}, what: everything, allow: view"),
			rule("who: all, what: everything, allow: view"), rule("who: everyone, what: {type: }, allow: view"), rule("who: everyone, what: everything, allow: edit"),
			rule("who: {group: g}, what: everything, deny: view, include_heads: true"),
			rule("who: everyone, what: {status: lost}, deny: view"), rule("who: everyone, what: {status: [draft, Active]}, deny: view"),
			rule("who: everyone, what: {status: []}, allow: view"), rule("who: everyone, what: {status: }, allow: view"),
			test("can: view, document: {designation: X, status: lost}"), test("can: view, document: {designation: X, status: }"),
			test("document: X"), test("can: view, cannot: copy, document: X"), test("can: view, document: {label: open}"), test("can: view, document: X, hour: 24"),
		},
	} {
		for _, text := range texts {
			_, err := access.Parse([]access.File{{Name: "base.yaml", Data: []byte(base)}, {Name: "x.yaml", Data: []byte(text)}})
			if faults := faultsOf(text); (err == nil) != valid || (faults == nil) != valid {
				t.Errorf("%s: want valid=%t; the loader says %v, the schema %v", text, valid, err, faults)
			}
		}
	}
}

func TestSchemaAndLoaderAgreeOnLabels(t *testing.T) {
	faultsOf := schemaFaults(t)
	for labels, valid := range map[string]bool{
		"open": true, "[open, 007]": true, "[{id: open}]": true, "[open, {id: dsp, name: ДСП}]": true, "[{id: open, name: }]": true,
		"[]": false, "[open, null]": false, "[open, {}]": false, "[{name: ДСП}]": false, "[{id: dsp, title: ДСП}]": false,
		"[[open]]": false, "{id: open}": false, "[{id: open, name: [x]}]": false,
	} {
		_, err := access.Parse([]access.File{rules("labels: " + labels)})
		if faults := faultsOf("labels: " + labels); (err == nil) != valid || (faults == nil) != valid {
			t.Errorf("%s: want valid=%t; the loader says %v, the schema %v", labels, valid, err, faults)
		}
	}
}
