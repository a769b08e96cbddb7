package review

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/data/table"
	"dopusk/server/internal/audit"
)

func pageSeen(minute int, user, page string) AuditRecord {
	return AuditRecord{
		Timestamp: time.Date(2026, 6, 1, 10, minute, 0, 0, time.UTC), Event: "view", Caller: audit.Caller{User: user}, Result: audit.Result{Allow: true},
		Input: audit.Input{Document: "A-1", Details: map[string]string{"file": "a.pdf", "page": page, "size": "400"}},
	}
}

func TestAViewingEndsWithAPauseAndHidesNoOtherRecord(t *testing.T) {
	refused, otherFile, otherAddress := pageSeen(26, "anna", "3"), pageSeen(27, "anna", "1"), pageSeen(28, "anna", "1")
	refused.Result.Allow, otherFile.Input.Details["file"], otherAddress.RequestedBy = false, "b.pdf", "192.0.2.1"
	var open viewings
	var rows []int
	next := 0
	for _, r := range []AuditRecord{
		pageSeen(0, "anna", "1"), pageSeen(1, "boris", "1"), pageSeen(25, "anna", "2"), refused, otherFile, otherAddress,
		pageSeen(55, "anna", "3"), pageSeen(86, "anna", "4"),
	} {
		row := open.join(&r, next)
		rows, next = append(rows, row), max(next, row+1)
	}
	if want := []int{0, 1, 0, 2, 3, 4, 0, 5}; !slices.Equal(rows, want) {
		t.Errorf("got the rows %v, want %v", rows, want)
	}
}

func TestAViewingNamesItsPagesAndItsStart(t *testing.T) {
	var records []AuditRecord
	for i, page := range []string{"10", "2", "7", "3", "2", "1", "9", ""} {
		records = append(records, pageSeen(20-i, "anna", page))
	}
	want := map[string]string{"file": "a.pdf", "pages": "1–3, 7, 9–10", "began": "2026-06-01T10:13:00Z"}
	if got := asOne(records).Input.Details; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyAWorkbookCutsALongCell(t *testing.T) {
	long := strings.Repeat("я", maxSheetCell)
	if cut := fitCell(long, table.XLSX); cut != long[:maxSheetCell]+"…" || fitCell(long, table.CSV) != long {
		t.Errorf("a workbook's cell has %d bytes", len(cut))
	}
}
