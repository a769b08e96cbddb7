package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/tests/bench/peers"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/workload"
)

func quick(only ...string) options {
	return options{size: workload.Small, only: only, times: 2, box: 20 * time.Millisecond, period: 200 * time.Millisecond}
}

func expectVerdicts(t *testing.T, o options, rows ...string) (table string) {
	t.Helper()
	var out strings.Builder
	if err := run(t.Context(), o, &out, t.Output()); err != nil {
		t.Fatal(err)
	}
	verdict := `.* \| [≥≤] [^|]+ \| (met|\*\*missed\*\*) \|`
	for _, row := range rows {
		if !regexp.MustCompile(row + verdict).MatchString(out.String()) {
			t.Errorf("no verdict on %q in\n%s", row, &out)
		}
	}
	if got := len(regexp.MustCompile(verdict).FindAllString(out.String(), -1)); got != len(rows) {
		t.Errorf("%d verdicts, want %d:\n%s", got, len(rows), &out)
	}
	return out.String()
}

func TestRowsWithoutPostgres(t *testing.T) {
	if _, err := os.Stat("/proc/self/status"); err != nil {
		t.Skip("only Linux tells a server's memory")
	}
	expectVerdicts(t, quick("first-decision", "later-decision", "memory", "http", "token", "change", "start", "edit", "diff", "scale", "who"),
		"first decision", "later decision", "all 300 users have listed", "/v1/decide` over", "scoped, rated token", "p99", "Start to ready", "edited to live", "dopusk diff",
		"10,000 cards: import", "10,000 cards: a user's first page", "10,000 cards: memory", "A first `who`")
}

func TestRowsOfAReplay(t *testing.T) {
	if _, err := os.Stat("/proc/self/status"); err != nil {
		t.Skip("only Linux tells a server's memory")
	}
	expectVerdicts(t, quick("replay"), "diff --replay", "most memory meanwhile")
}

func TestRowsOfProofs(t *testing.T) {
	if _, err := os.Stat("/proc/self/status"); err != nil {
		t.Skip("only Linux tells a process's memory")
	}
	expectVerdicts(t, quick("ever"), "--ever` of one rule", "--ever` of an edit that touches everyone", "--ever`: the most memory")
}

func TestRowsOfInvariants(t *testing.T) {
	t.Log(expectVerdicts(t, quick("invariants"), "check` with 100 invariants", "edited to live, with 100 invariants"))
}

func TestRowsOfAnEditForEveryone(t *testing.T) {
	if _, err := os.Stat("/proc/self/status"); err != nil {
		t.Skip("only Linux tells a server's memory")
	}
	expectVerdicts(t, quick("everyone"), "diff` of an edit that touches everyone", "most memory meanwhile")
}

func TestRowsOfWrites(t *testing.T) {
	o := quick("xlsx", "one-row", "waits", "writes")
	o.commit = "0000000"
	table := expectVerdicts(t, o, "XLSX import", "one-row import beside", "one-row import with no server",
		"wait of a relabel", "wait of a token revocation", "wait of a rule change", "slowest of 100 single writes")
	if !strings.Contains(table, "there is no git history here that has the commit 0000000") {
		t.Errorf("no word of the missing commit in\n%s", table)
	}
}

func TestRowsBesideAnotherCommit(t *testing.T) {
	o := quick("requests", "edit", "writes")
	o.commit = "HEAD"
	if err := runTool(t.Context(), "git", "cat-file", "-e", o.commit); err != nil {
		t.Skip("there is no git history")
	}
	table := expectVerdicts(t, o, "edited to live", "slowest of 100 single writes")
	if strings.Count(table, "| no worse |") != 5 || !strings.Contains(table, "| · "+releasedName+" |") {
		t.Errorf("rows of the other program are missing in\n%s", table)
	}
}

func TestRowsWithPostgres(t *testing.T) {
	postgres.Require(t)
	o := quick("first-page", "later-page", "search", "import")
	o.chart = filepath.Join(t.TempDir(), "chart.svg")
	expectVerdicts(t, o, "first page", "later page", "search with", "Import")
	if chart, err := os.ReadFile(o.chart); strings.Count(string(chart), "<circle") != 4 {
		t.Errorf("the chart lacks a row (%v):\n%s", err, chart)
	}
}

func TestRowsOfCardsWithFields(t *testing.T) {
	postgres.Require(t)
	expectVerdicts(t, quick("text"), "`text` with its total", "Memory with three fields", "the most since the start")
}

func TestAWrongAnswerStopsTheRun(t *testing.T) {
	b, err := newBench(t.Context(), quick("later-decision"), t.Output())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := b.close(); err != nil {
			t.Error(err)
		}
	})
	expectStop := func(t *testing.T, cause string) {
		t.Helper()
		if rows, err := b.measure(t.Context()); rows != nil || err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%d rows and the error %v; want none, and %q", len(rows), err, cause)
		}
	}

	t.Run("of each engine", func(t *testing.T) {
		if err := b.startEngines(t.Context()); err != nil {
			t.Fatal(err)
		}
		last := b.expected.decisions[len(b.expected.decisions)-1]
		for i, right := range slices.Clone(b.engines) {
			b.engines[i].Decide = func(q peers.Question) (bool, error) {
				allow, err := right.Decide(q)
				return allow != (q.User == last.User && q.Card.Designation == last.Card.Designation), err
			}
			expectStop(t, right.Name+" says")
			b.engines[i] = right
		}
	})
	forgetful := *b.enterprise
	forgetful.Rules = slices.DeleteFunc(slices.Clone(forgetful.Rules), func(r reference.Rule) bool { return r.Deny != "" })
	b.rules = peers.Translate(&forgetful, forgetful.Date(time.Now()))
	t.Run("of an engine that lacks the denials", func(t *testing.T) {
		b.engines = nil
		expectStop(t, "Casbin says true, but by the reference it is refused by a denial")
	})
	t.Run("of PostgreSQL", func(t *testing.T) {
		postgres.Require(t)
		b.only = []string{"first-page"}
		expectStop(t, string(union)+" answers")
	})
	t.Run("of dopusk", func(t *testing.T) {
		b.expected.decisions[slices.IndexFunc(b.expected.decisions, func(d expectedDecision) bool { return d.verdict == allowed })].verdict = otherwise
		expectStop(t, "dopusk says true")
		b.expected.listings[1].designations[0] = "another card"
		expectStop(t, "the listings of "+b.expected.listings[1].user+" differ")
	})
}

func TestNoQuestionRepeats(t *testing.T) {
	size := workload.Small
	size.Users, size.Cards = 20, 50
	d, err := newDeck(workload.Enterprise(size, seed), filepath.Join(t.TempDir(), "deck"))
	if err != nil {
		t.Fatal(err)
	}
	defer d.file.Close()
	questions, err := d.questions(size.Users * size.Cards)
	pairs := map[[2]string]bool{}
	for _, q := range questions {
		pairs[[2]string{q.User, q.Card.Designation}] = true
	}
	if err != nil || len(pairs) != size.Users*size.Cards {
		t.Errorf("%d pairs of a user and a card, want all %d: %v", len(pairs), size.Users*size.Cards, err)
	}
	if _, err := d.questions(1); err == nil {
		t.Error("the deck dealt a question again")
	}
}

func TestRowsOfASharedState(t *testing.T) {
	postgres.Require(t)
	table := expectVerdicts(t, quick("shared"), "Shared state: an import", "a new server", "decisions over", "listings over", "a single write", "memory")
	if got := strings.Count(table, "the database's processor time"); got != 3 {
		t.Errorf("%d rows of the database's load in\n%s", got, table)
	}
}
