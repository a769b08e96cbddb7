package staff

import (
	"fmt"
	"maps"
	"testing"

	"pgregory.net/rapid"
)

func TestForestGivesExactlyTheDirectorysMemberships(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const groups = 6
		member := rapid.SliceOfN(rapid.IntRange(0, groups), 0, 3) // the last number is the person
		name := func(i int) string { return fmt.Sprintf("cn=%d", i) }
		entries := []entry{{dn: name(groups), values: map[string][]string{"objectclass": {"person"}, "uid": {"p"}}}}
		var members [groups][]int
		for g := range members {
			members[g] = member.Draw(t, name(g))
			e := entry{dn: name(g), values: map[string][]string{"objectclass": {"group"}}}
			for _, m := range members[g] {
				e.values["member"] = append(e.values["member"], name(m))
			}
			entries = append(entries, e)
		}
		want := map[string]bool{}
		for range groups {
			for g := range members {
				for _, m := range members[g] {
					if m == groups || want["s/"+name(m)] {
						want["s/"+name(g)] = true
					}
				}
			}
		}

		r, err := fromEntries(Source{Name: "s"}, entries)
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]bool{}
		for _, id := range r.people[0].units {
			for ; id != ""; id = r.units[id].parent {
				got[id] = true
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
