package tables_test

import (
	"fmt"
	"strings"
	"testing"

	"dopusk/server/archive"
)

// A long table is read ahead, a stretch at a time.
func TestLongTable(t *testing.T) {
	const rows, badEvery = 12_000, 1000
	var text strings.Builder
	text.WriteString("designation,title\n")
	var badLines []int
	for i := range rows {
		if fmt.Fprintf(&text, "АБВГ.%06d.001,Блок", i*7919%rows); i%badEvery == 0 {
			text.WriteString(",one cell too many")
			badLines = append(badLines, i+2)
		}
		text.WriteString("\n")
	}
	s, options := start(t), archive.ImportOptions{Label: "open", SkipBad: true}

	stopped := load(t, s, text.String()+"title,designation\n"+text.String(), options)
	same(t, false, stopped.Accepted)
	same(t, rows+2, stopped.Problems[0].Line)
	same(t, 0, len(cards(t, s)))

	report := load(t, s, text.String(), options)
	same(t, [2]int{rows, rows - len(badLines)}, [2]int{report.Rows, report.New})
	var lines []int
	for _, problem := range report.Problems {
		lines = append(lines, problem.Line)
	}
	same(t, badLines, lines)
}
