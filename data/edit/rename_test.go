package edit_test

import (
	"strings"
	"testing"

	"dopusk/data/access"
	"dopusk/data/edit"
)

func login(old, next string) edit.Op { return edit.Op{List: "users", ID: old, NewLogin: next} }

func TestLoginsChangeWhereverTheyAreNamed(t *testing.T) {
	const text = `users:
  - {id: &boss ANN, name: ann} # stays
  - id: 'BOB'
groups: [{id: ann, head: *boss}]
products: [{id: p, chief: BOB}]
---
rules:
  - {id: r, who: &two {user: [ANN, kim, "BOB"], group: ann}, approved_by: ANN, reason: ann}
  - id: s
    except:
      <<: *two
tests:
  - user: BOB
`
	spelt := func(ann, bob string) string { return strings.NewReplacer("ANN", ann, "BOB", bob).Replace(text) }
	for want, ops := range map[string][]edit.Op{
		spelt("bob", "ann"):   {login("ann", "bob"), login("BOB", "ann")},
		spelt(`"007"`, "bob"): {login("ann", "007")},
		strings.Replace(spelt("аня", "bob"), "name: ann", "name: Аня", 1): {
			login("ann", "аня"), {List: "users", ID: "аня", Set: edit.Item{"name": {Texts: []string{"Аня"}}}},
		},
	} {
		files, err := edit.Apply([]access.File{{Name: "a.yaml", Data: []byte(spelt("Ann", "bob"))}}, ops...)
		if err != nil {
			t.Fatal(err)
		}
		if got := string(files[0].Data); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestUnsafeRenamingIsRefused(t *testing.T) {
	files := []access.File{{Name: "a.yaml", Data: []byte("users: [{id: &a ann, groups: [*a]}, {id: bob}, {id: kim}]\n")}}
	for want, ops := range map[string][]edit.Op{
		"a.yaml:1:14: through an alias, the login ann is also the value of groups": {login("ann", "eve")},
		`the id "kim" is repeated`: {login("bob", "Kim")},
		`the id "eve" is repeated`: {login("bob", "eve"), login("kim", "eve")},
		"only a user":              {{List: "groups", ID: "g", NewLogin: "h"}},
	} {
		if _, err := edit.Apply(files, ops...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnItemAddedAfterADeletionInheritsNothing(t *testing.T) {
	files := []access.File{{Name: "a.yaml", Data: []byte("users:\n  - {id: ann, attributes: {badges: [{door: 7}]}}\n")}}
	files, err := edit.Apply(files, edit.Op{List: "users", ID: "ann", Delete: true}, edit.Op{List: "users", ID: "ann"})
	if err != nil {
		t.Fatal(err)
	}
	if got := string(files[0].Data); got != "users:\n  - {id: ann}\n" {
		t.Errorf("got %q", got)
	}
}
