package access

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// The first texts of all files go together. The rest change what another file means, or break it.
var variants = [][]string{
	{"labels: [open, secret]", "labels: [secret, open]", "labels: [open, secret]\ntimezone: Asia/Omsk", "labels: [open]", ""},
	{"types: [{id: ЖЖ, code: ЖЖ, class: design}]", "types: [{id: жж, code: ЖЖ, class: design}]", "types: [{id: ЖЖ}]", "timezone: Asia/Omsk", "labels: [open, secret]"},
	{"positions: [{id: clerk}]\ngroups: [{id: shop}]", "positions: [{id: clerk}]\ngroups: [{id: shop, parent: shop}]", "positions: [{id: clerk}]"},
	{"users: [{id: Ann, position: clerk, groups: shop}]", "users: [{id: ann, position: clerk, groups: shop, clearance: secret}]", "users: [{id: ann}]"},
	{
		"rules: [{id: a, who: {user: ann}, what: {type: [жж, сб], document: абвг.468332.001сб}, allow: view}]",
		"\nrules: [{id: b, who: {group: shop}, include_heads: true, what: everything, allow: card}]",
		"rules: [{id: a, who: everyone, include_heads: true, what: everything, allow: card}]",
		"rules: [{id: a, who: everyone, what: everything, allow: card, deny: card}]",
	},
	{
		"tests: [{user: ann, can: view, document: x}]\nproducts: [{id: pump, items: [абвг.468332.001]}]",
		"\nrules: [{id: b, who: {group: shop}, include_heads: true, what: everything, allow: card}]",
		"tests: [{user: ann, document: x}]", "products: [{id: pump, items: [АБВГ.468332.001 СБ]}]", "rules: [",
	},
}

func TestAnEarlierModelChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var earlier, earlierWanted *Model
	sound, shared := 0, 0
	for range 300 {
		var files []File
		root := random.IntN(2)
		for i, texts := range variants {
			text := texts[0]
			if random.IntN(4) == 0 {
				text = texts[random.IntN(len(texts))]
			}
			files = append(files, File{fmt.Sprintf("%d/%d.yaml", root, i), []byte(text)})
		}
		want, problems := parsePlaced(files)
		got := parseSound(earlier, files)
		if (got == nil) != (problems != nil) || got != nil && !sameModel(got, want) {
			t.Fatalf("from %s\ngot %+v\nwant %+v, %v", files, got, want, problems)
		}
		if earlier != nil && !sameModel(earlier, earlierWanted) {
			t.Fatalf("parsing %s changed the earlier model", files)
		}
		if got != nil {
			if sound++; earlier != nil && earlier.Users["ann"] == got.Users["ann"] {
				shared++
			}
			earlier, earlierWanted = got, want
		}
	}
	if sound > 250 || shared < 30 {
		t.Errorf("%d of the folders were sound, and %d shared a user with the one before", sound, shared)
	}
}

func sameModel(got, want *Model) bool {
	bare := *got
	bare.sheets = nil
	return reflect.DeepEqual(&bare, want)
}

func TestAliasesOfAKeptFileStillCount(t *testing.T) {
	heavy := func(id string) File {
		return File{id + ".yaml", fmt.Appendf(nil, "positions: [{id: %s, name: &long %s}]\nclasses: [%s]", id, strings.Repeat("x", 64_000), aliasedClasses(id, 600))}
	}
	files := []File{{"a.yaml", []byte("labels: [open]")}, heavy("b")}
	earlier, err := Parse(files)
	if err != nil {
		t.Fatal(err)
	}
	if _, err = ParseAfter(earlier, append(files, heavy("c"))); err == nil || !strings.Contains(err.Error(), "c.yaml:2:") {
		t.Errorf("want the aliases of c.yaml refused, got %v", err)
	}
}

func aliasedClasses(prefix string, count int) (list string) {
	for i := range count {
		list += fmt.Sprintf("{id: %s%d, name: *long}, ", prefix, i)
	}
	return list
}
