package edit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"dopusk/data/access"
)

func one(text string) Value       { return Value{Texts: []string{text}} }
func many(texts ...string) Value  { return Value{Texts: texts, List: true} }
func set(id string, item Item) Op { return Op{List: "rules", ID: id, Set: item} }
func drop(id string) Op           { return Op{List: "rules", ID: id, Delete: true} }

func file(text string) []access.File { return []access.File{{Name: "a.yaml", Data: []byte(text)}} }

func TestSplices(t *testing.T) {
	for name, c := range map[string]struct {
		before, after string
		ops           []Op
	}{
		"quotes and comments stay": {
			"rules:\n- id: a # x\n  name:   'old'  # y\n  reason: \"old\"\n", "rules:\n- id: a # x\n  name:   'it''s'  # y\n  reason: \"new\"\n",
			[]Op{set("a", Item{"name": one("it's"), "reason": one("new")})}},
		"a new item is like the last": {
			"rules:\n  - id: a\n    who:\n      user:\n        - x\n# end\n",
			"rules:\n  - id: a\n    who:\n      user:\n        - x\n  - id: \"007\"\n    who:\n      user:\n        - p\n    until: 2027-01-01\n    include_heads: true\n# end\n",
			[]Op{set("007", Item{"who.user": many("p"), "until": one("2027-01-01"), "include_heads": one("true")})}},
		"the names of labels stay": {
			"labels: [open, {id: dsp, name: ДСП}]\nrules: [{id: a, what: {label: dsp}}]",
			"labels: [open, {id: dsp, name: ДСП}]\nrules: [{id: a, what: {label: dsp, status: [draft, annulled]}}]",
			[]Op{set("a", Item{"what.status": many("draft", "annulled")})}},
		"a word gives way to cells": {
			"rules: [{id: a, who: everyone}]", "rules: [{id: a, who: {group: g}}]", []Op{set("a", Item{"who.group": one("g")})}},
		"cells give way to a word": {
			"rules:\n- id: a\n  who: # c\n    group: g\n  allow: view\n", "rules:\n- id: a\n  who: everyone # c\n  allow: view\n",
			[]Op{set("a", Item{"who": one("everyone")})}},
		"a cleared word keeps the other cells": {
			"rules: [{id: a, who: {group: g, user: u}}]", "rules: [{id: a, who: {group: h, user: u}}]",
			[]Op{set("a", Item{"who": {}, "who.group": one("h")})}},
		"the last cell takes its mapping along": {
			"rules: [{id: a, except: {user: u}}]", "rules: [{id: a}]", []Op{set("a", Item{"except.user": {}})}},
		"texts that stay keep their comments": {
			"rules:\n- id: a\n  k:\n  - p # 1\n  - q # 2\n  - s # 3\n", "rules:\n- id: a\n  k:\n  - p # 1\n  - r\n  - s # 3\n  - t\n",
			[]Op{set("a", Item{"k": many("p", "r", "s", "t")})}},
		"brackets over lines": {
			"rules: [\n  {id: a}, # 1\n  {id: b} # 2\n]\n", "rules: [\n  {id: b}, # 2\n  {id: c}\n]\n", []Op{drop("a"), set("c", nil)}},
		"a block of text": {
			"rules:\n- id: a\n  reason: | # c\n    one\n    # two\n\n# d\n", "rules:\n- id: a\n  reason: new # c\n\n# d\n",
			[]Op{set("a", Item{"reason": one("new")})}},
		"a comment above a deleted item stays": {"rules:\n  # c\n  - {id: a} # d\n", "rules:\n  # c\n", []Op{drop("a")}},
		"an empty list":                        {"rules: [] # c\nusers:\n", "rules: # c\n  - {id: a}\nusers:\n", []Op{set("a", nil)}},
		"a list left blank":                    {"rules:", "rules:\n  - {id: a}", []Op{set("a", nil)}},
		"a list left blank in braces":          {"{rules: , users: []}", "{rules: [{id: a}] , users: []}", []Op{set("a", nil)}},
		"a value left blank": {
			"rules:\n- id: a\n  name: # c\n", "rules:\n- id: a\n  name: x # c\n  reason: z\n", []Op{set("a", Item{"name": one("x"), "reason": one("z")})}},
		"a mark and line ends": {"\uFEFFrules:\r\n- {id: я}\r\n", "\uFEFFrules:\r\n- {id: я, name: x}\r\n- {id: b}\r\n", []Op{set("я", Item{"name": one("x")}), set("b", nil)}},
		"a merged key is overridden": {
			"rules:\n- &r {id: a, who: {group: g, user: u}}\n- {<<: *r, id: b}\n", "rules:\n- &r {id: a, who: {group: g, user: u}}\n- {<<: *r, id: b, who: {user: u, group: h}}\n",
			[]Op{set("b", Item{"who.group": one("h")})}},
		"an alias is written out": {
			"rules:\n- {id: a, who: &w {group: g}}\n- {id: b, who: *w}\n", "rules:\n- {id: a, who: &w {group: g}}\n- {id: b, who: {user: u, group: g}}\n",
			[]Op{set("b", Item{"who.user": one("u")})}},
		"a login in any case": {
			"users: [{id: Petrov}]", "users: [{id: Petrov, disabled: true}]", []Op{{List: "users", ID: "PETROV", Set: Item{"disabled": one("true")}}}},
		"the largest list": {
			"rules: [{id: a}]\n---\nrules: [{id: b}, {id: c}]\n", "rules: [{id: a}]\n---\nrules: [{id: b}, {id: c}, {id: d}]\n", []Op{set("d", nil)}},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := Apply(file(c.before), c.ops...)
			if err != nil || string(got[0].Data) != c.after {
				t.Errorf("got %q, %v\nwant %q", got, err, c.after)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	const shared = "rules:\n- &r {id: a, name: x}\n- {<<: *r, id: b}\n- {id: c, who: &w {user: u}}\n- {id: d, who: *w}\n"
	for _, c := range []struct {
		text, phrase string
		op           Op
	}{
		{shared, "a.yaml:2:3: the anchor &r is used elsewhere", set("a", Item{"name": one("z")})},
		{shared, "the anchor &w", drop("c")},
		{shared, "the anchor &w", set("c", Item{"who.user": one("v")})},
		{shared, "name comes from a merge", set("b", Item{"name": {}})},
		{shared, "an id cannot be changed", set("d", Item{"id": one("e")})},
		{shared, "both a value and keys", set("d", Item{"who": one("everyone"), "who.user": one("u")})},
		{shared, "not UTF-8", set("d", Item{"name": one("\xff")})},
		{shared, "needs an id", set(" ", nil)},
		{shared, "not a list that can be edited", Op{List: "labels", ID: "a"}},
		{"rules: [{id: a}, {id: a}]", "is repeated", drop("a")},
		{"rules: [", "not valid YAML", drop("a")},
		{"rules: &a [*a]", "too many values", drop("a")},
		{"rules: text", "is not a list", set("a", nil)},
		{"rules: [id: a]", "cannot be changed safely", set("a", Item{"name": one("x")})},
	} {
		if _, err := Apply(file(c.text), c.op); err == nil || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%+v: got %v, want %q", c.op, err, c.phrase)
		}
	}
}

func TestNewListGetsAFile(t *testing.T) {
	files := []access.File{{Name: "rules.yaml", Data: []byte("labels: [open]\n")}, {Name: "site.rego", Data: []byte("{")}}
	got, err := Apply(files, set("a", Item{"who": one("everyone")}))
	want := []access.File{files[0], files[1], {Name: "rules-2.yaml", Data: []byte("rules:\n  - {id: a, who: everyone}\n")}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestUTF16Stays(t *testing.T) {
	encode := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String
	before, _ := encode("rules: [{id: я}]")
	after, _ := encode("rules: [{id: я}, {id: ю}]")
	if got, err := Apply(file(before), set("ю", nil)); err != nil || string(got[0].Data) != after {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestManyOpsAtOnce(t *testing.T) {
	var before, after strings.Builder
	var ops []Op
	for i := range 10_000 {
		fmt.Fprintf(&before, "  - {id: r%d, name: old, who: {group: [g]}}\n", i)
		fmt.Fprintf(&after, "  - {id: r%d, name: new, who: {group: [g, h]}}\n", i)
		ops = append(ops, set(fmt.Sprint("r", i), Item{"name": one("new"), "who.group": many("g", "h")}))
	}
	got, err := Apply(file("rules:\n"+before.String()), ops...)
	if err != nil || string(got[0].Data) != "rules:\n"+after.String() {
		t.Errorf("the file is not as it should be: %v", err)
	}
}
