package loss

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"

	"dopusk/server/archive"
)

func (l *ledger) check() {
	l.run("verify")
	cards := l.exported()
	l.checkWrites(cards)
	l.checkImport(cards)
	l.checkIndexes(cards)

	l.run("audit", "verify")
	records := l.run("audit", "show", "--event", "register")
	for designation := range l.registered {
		if strings.HasPrefix(designation, fmt.Sprintf("NEW-%d-", l.round)) && !strings.Contains(records, `"`+designation+`"`) {
			l.t.Errorf("round %d: the audit log lacks %s", l.round, designation)
		}
	}
	if l.backedUp { // the file is the new backup or the one before, and whole either way
		l.run("restore", "backup.tar", "--state", "restored")
		l.run("audit", "verify", "--state", "restored")
		must(l.t, os.RemoveAll(l.path("restored")))
		l.backedUp = false
	}
}

func (l *ledger) checkWrites(cards map[string]map[string]string) {
	for designation := range l.registered {
		if cards[designation]["title"] != "Registered" {
			l.t.Errorf("round %d: %s is lost", l.round, designation)
		}
	}
	for path, content := range l.uploaded { // verify has read the older ones
		if l.round%50 == 0 || strings.Contains(path, fmt.Sprintf("FILES-%d/", l.round)) {
			if l.expect(http.StatusOK, http.MethodGet, path, "").Body != content {
				l.t.Errorf("round %d: %s has another content", l.round, path)
			}
		}
	}
	n, _ := strconv.Atoi(cards[correctedCard]["title"])
	if !slices.Contains(l.corrected[:], n) || cards[correctedCard]["section"] != corrections[n%len(corrections)] {
		l.t.Errorf("round %d: got %v, want one of the corrections %v", l.round, cards[correctedCard], l.corrected)
	}
	l.corrected = [2]int{n, n}
}

func (l *ledger) checkImport(cards map[string]map[string]string) {
	counts := map[string]int{}
	for designation, card := range cards {
		if strings.HasPrefix(designation, "АБВГ") {
			counts[card["title"]]++
		}
	}
	for _, round := range l.imported {
		if maps.Equal(counts, map[string]int{fmt.Sprint("Import ", round): importSize(round)}) {
			l.imported = [2]int{round, round}
			return
		}
	}
	l.t.Errorf("round %d: got the titles %v, want all of one of the imports %v", l.round, counts, l.imported)
}

func (l *ledger) checkIndexes(cards map[string]map[string]string) {
	var listed []string
	for cursor := new(""); cursor != nil; {
		page := get[archive.Page](l.office, "/v1/cards?limit=1000&cursor="+*cursor)
		for _, card := range page.Cards {
			listed = append(listed, card.Designation)
		}
		cursor = page.NextCursor
	}
	if !slices.Equal(listed, slices.Sorted(maps.Keys(cards))) {
		l.t.Errorf("round %d: %d cards are listed, and %d stored", l.round, len(listed), len(cards))
	}
	imported, moved := importSize(l.imported[0]), 0
	if l.isMoved() {
		moved = imported
	}
	for query, want := range map[string]int{"q=import": imported, "q=АБВГ.436": imported, "type=СБ": imported, "section=moved": moved} {
		if got := get[archive.Page](l.office, "/v1/cards?"+query).Total; got != want {
			l.t.Errorf("round %d: %s gives %d cards, want %d", l.round, query, got, want)
		}
	}
}
