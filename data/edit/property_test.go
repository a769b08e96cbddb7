package edit

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/data/access"
)

// Each is one rule, with ID for its id.
var flowRules = []string{
	`{id: ID, who: everyone, what: everything, allow: view}`,
	`{ id: "ID" , name: 'Имя, ''ё'' ]' , who: {user: [u, v], group: g}, what: {label: open} }`,
	"{name: \"a \\\" }\", # c, ]\n      id: ID, who: {\n        user: [\n          u, # u\n          v,\n        ]\n      }\n    }",
	`{"id":"ID","name":"😀","who":{"user":["v"]},"reason":null}`,
	`{id: ID, name: , who: &unusedID {user: !!str u}, reason: }`,
}

var blockRules = append([]string{
	"id: ID # c\n    name: два\n      слова\n    # between\n    who:\n      user:\n      - u # u\n\n      - v\n      group: g",
	"name: x\n    reason: >- # c\n      folded\n\n      # text\n    who: {user: u}\n    id: ID",
	"\n    id: ID\n    name:\n    who:   everyone\n    reason: |\n      - text: x",
	"who:\n      user: [u,\n        v]\n    id: 'ID'\n    reason: \"a\n      b\"",
}, flowRules...)

var pieces = strings.Split("a|я| |\n|\r|\t|#| #|: |:|-|- |,|[|]|{|}|'|\"|\\|&|*|!|%|@|`|?|>|~|<<|---|null|true|no|007|1e3|0x1f|2026-01-01|"+
	"\x00|\x1b|\x7f|\u0085|\u00a0|\u2028|\ufeff|\ufffd|\uffff|😀|е\u0308|.|(|№", "|")

type dice struct{ *rand.Rand }

func (d dice) pick(from ...string) string { return from[d.IntN(len(from))] }

func (d dice) text() (text string) {
	for range 1 + d.IntN(4) {
		text += d.pick(pieces...)
	}
	return text
}

func (d dice) value() Value {
	var texts []string
	for range d.IntN(4) {
		texts = append(texts, d.pick("u", "v", d.text()))
	}
	return Value{Texts: texts, List: len(texts) > 1 || len(texts) == 1 && d.IntN(2) == 0}
}

// folder returns a file, and a pattern of all in it that must outlast a change of one rule, which may be a new one.
func (d dice) folder(count, touched int) (string, *regexp.Regexp) {
	head, tail, isFlow := "# top\nlabels: [open]\n---\nrules: # list\n", "# end\ntests: []", d.IntN(3) == 0
	if isFlow {
		head, tail = "rules: [ # list\n", "  ]\ntests: []"
	}
	eol := strings.NewReplacer("\n", d.pick("\n", "\r\n")).Replace
	text := d.pick("", "\uFEFF") + eol(head)
	pattern := regexp.QuoteMeta(text)
	for i := range count {
		rule := "  - " + d.pick(blockRules...) + "\n"
		if isFlow {
			rule = "    " + d.pick(flowRules...) + ", # after\n"
		}
		gap, rule := eol(d.pick("", "\n", "  # about\n")), eol(strings.ReplaceAll(rule, "ID", fmt.Sprint("r", i)))
		if text += gap + rule; i == touched {
			pattern += regexp.QuoteMeta(gap) + ".*"
		} else {
			pattern += regexp.QuoteMeta(gap + rule)
		}
	}
	if touched == count {
		pattern += ".+"
	}
	tail = eol(tail + d.pick("", "\n"))
	return text + tail, regexp.MustCompile("(?s)^" + pattern + regexp.QuoteMeta(tail) + "$")
}

func TestAnyEditKeepsTheRest(t *testing.T) {
	d := dice{rand.New(rand.NewPCG(1, 2))}
	for range 1000 {
		count := 1 + d.IntN(3)
		touched := d.IntN(count + 1)
		text, rest := d.folder(count, touched)
		want, err := Read(file(text), "rules")
		if err != nil || len(want) != count {
			t.Fatalf("%v in\n%s", err, text)
		}
		op := set(fmt.Sprint("r", touched), Item{})
		item := Item{"id": one(op.ID)}
		maps.Copy(item, want[op.ID])
		for range 1 + d.IntN(4) {
			op.Set[d.pick("name", "reason", "who.user", "who.group", "what.label", "except.user")] = d.value()
		}
		for key, value := range op.Set {
			if parent, _, _ := strings.Cut(key, "."); value.Texts == nil {
				delete(item, key)
			} else {
				delete(item, parent)
				item[key] = value
			}
		}
		if want[op.ID] = item; touched < count && d.IntN(5) == 0 {
			op = drop(op.ID)
			delete(want, op.ID)
		}
		files, err := Apply(file(text), op)
		if err != nil {
			t.Fatalf("%#v: %v in\n%s", op, err, text)
		}
		got, err := Read(files, "rules")
		if diff := cmp.Diff(want, got); err != nil || diff != "" || !rest.Match(files[0].Data) {
			t.Fatalf("%#v: %v %s\nbefore:\n%s\nafter:\n%s", op, err, diff, text, files[0].Data)
		}
		if again, err := Apply(files, op); err != nil || !cmp.Equal(again, files) {
			t.Fatalf("%#v changes this a second time: %v\n%s", op, err, files[0].Data)
		}
	}
}

func TestAnyTextReachesTheModel(t *testing.T) {
	d := dice{rand.New(rand.NewPCG(3, 4))}
	for range 500 {
		text := d.text()
		if strings.TrimSpace(text) == "" { // the rules take that for no value
			continue
		}
		neighbour := d.pick("- {id: p, name: x}", "- id: 'p'\n  name: 'x'", `- {id: "p", name: "x"}`)
		name := Item{"name": one(text)}
		files, err := Apply(file("labels: [open]\npositions:\n"+neighbour), Op{List: "positions", ID: "p", Set: name}, Op{List: "positions", ID: text, Set: name})
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		model, err := access.Parse(files)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if diff := cmp.Diff(map[string]*access.Position{"p": {ID: "p", Name: text}, text: {ID: text, Name: text}}, model.Positions); diff != "" {
			t.Fatal(diff)
		}
	}
}
