package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"dopusk/tests/internal/workload"
)

func TestMain(m *testing.M) {
	runIfChild()
	os.Exit(m.Run())
}

func TestSmallRunGivesEveryFigure(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), workload.Small, &out, t.Output()); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`3000 decisions \([1-9]\d* allowed\) and 2 whole listings \([1-9]\d* cards\)`,
		`Import of 500 rows \| 1 \|`,
		`Import of 2500 rows \| 1 \|`,
		`Import of 5000 rows \| 1 \|`,
		`Loading the rules \| 3 \|`,
		`Start-up.* \| 3 \|`,
		`first listing.* \| 300 \|`,
		`later listing, 300 users.* \| 300 \|`,
		`later listing, 200 users.* \| 2000 \|`,
		`first decision \| 300 \|`,
		`later decision \| 2350 \|`,
		`over HTTP \| 2350 \|`,
	} {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("nothing matches %s in\n%s", want, &out)
		}
	}
}

func TestAWrongAnswerStopsTheRun(t *testing.T) {
	f, err := newFixture(t.TempDir(), workload.Small)
	if err != nil {
		t.Fatal(err)
	}
	if err := (job{f.rules(), f.fullState(), f.cards(workload.Small.Cards)}).run(t.Context()); err != nil {
		t.Fatal(err)
	}
	decision, listing := &f.expected.decisions[7], f.expected.listings[1]
	decision.allow = !decision.allow
	listing.designations[len(listing.designations)-1] = "another card"

	err = (&bench{fixture: f}).check(t.Context())
	if err == nil {
		t.Fatal("the check passed")
	}
	if n := strings.Count(err.Error(), decision.Document.Designation+"?"); n != 2 {
		t.Errorf("the decision is named %d times, want once in process and once over HTTP: %v", n, err)
	}
	if !strings.Contains(err.Error(), "the listings of "+listing.user+" differ") {
		t.Errorf("the listing is not named: %v", err)
	}
}
