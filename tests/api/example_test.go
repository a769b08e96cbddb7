package api

import (
	"net/http"
	"slices"
	"testing"

	"dopusk/tests/internal/site"
)

// These are the three cases by which the paper behind the access map explains it.
func TestExampleEnterprise(t *testing.T) {
	app := site.Example(t).App()
	expectCan := func(t *testing.T, designation string, want []string, users ...string) {
		t.Helper()
		for _, user := range users {
			for _, action := range []string{"card", "view", "copy"} {
				if got := allowed(t, app, user, action, designation); got != slices.Contains(want, action) {
					t.Errorf("may %s %s %s: got %t", user, action, designation, got)
				}
			}
			c := get(cardPath(designation) + "?user=" + user)
			if want == nil {
				expectProblem(t, app, c, http.StatusNotFound)
			} else if got := site.Decode[card](t, c.by(app)).Can; !slices.Equal(got, want) {
				t.Errorf("%s can %q with %s, want %q", user, got, designation, want)
			}
		}
	}
	// The admin's listing stands for the catalog, narrowed to the labels within the user's clearance.
	expectListed := func(t *testing.T, user, filter, within string) {
		t.Helper()
		want := list(t, app, "limit=1000&user=orlova&"+filter+"&"+within)
		if want.Total == 0 {
			t.Fatalf("no card has %s", filter)
		}
		expectPage(t, list(t, app, "limit=1000&action=view&user="+user+"&"+filter), want.designations(), want.Total, false)
	}
	const upToInternal = "label=open&label=internal"
	const assembly = "type=%D0%A1%D0%91"
	view := []string{"card", "view"}

	t.Run("production's technologists view the assembly drawings of NN", func(t *testing.T) {
		expectCan(t, "АБВГ.436234.001 СБ", view, "petrov", "semenova")
		expectCan(t, "АБВГ.436234.001 СБ", nil, "golubev")
		expectCan(t, "АБВГ.436234.001 Э3", nil, "petrov")
		expectCan(t, "АБВГ.301122.002 СБ", []string{"card"}, "petrov") // it is annulled
		expectListed(t, "petrov", "product=nn&"+assembly, upToInternal+"&status=active")
	})
	t.Run("only the engineers of КНИО-1 get the software of КККК-55555", func(t *testing.T) {
		const manual, software = "RU.АБВГ.55555-01 34 01", "product=kkkk-55555&class=software"
		others := []string{"popov", "sidorov", "sokolov", "gromov", "smirnova", "kozlov"}
		expectCan(t, manual, view, "ivanov", "lebedeva")
		expectCan(t, manual, nil, others...)
		expectListed(t, "novikov", software, upToInternal)
		for _, user := range others {
			expectPage(t, list(t, app, software+"&user="+user), nil, 0, false)
		}
	})
	t.Run("they view its assembly drawings of devices and modules", func(t *testing.T) {
		expectCan(t, "АБВГ.468332.001 СБ", view, "ivanov")
		expectCan(t, "АБВГ.468332.001 СБ", []string{"card"}, "sidorov", "popov") // every designer may search the catalog
		expectCan(t, "АБВГ.468332.001 СБ", nil, "petrov")
		expectListed(t, "novikov", "product=kkkk-55555&section=devices&section=modules&"+assembly, upToInternal)
		cables := "product=kkkk-55555&section=cables&action=view&" + assembly
		if his, all := list(t, app, cables+"&user=ivanov").Total, list(t, app, cables+"&user=orlova").Total; his != 0 || all == 0 {
			t.Errorf("the engineer views %d of %d drawings of cables, want none of some", his, all)
		}
	})
}
