package report

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var rows = []Row{
	{"ahead", Seconds, Figure{"", []float64{1e-6, 4e-6, 2e-6}, 9000}, Figure{"A & B", []float64{5e-3, 6e-3, 4e-3}, 9}, Lead, 2000},
	{"behind", Seconds, Figure{"", []float64{2}, 1}, Figure{"peer", []float64{1.5}, 1}, Lead, 1},
	{"share", PerSecond, Figure{"", []float64{5900}, 1}, Figure{"idle", []float64{10_000}, 1}, Share, 0.6},
	{"cheap", Seconds, Figure{"", []float64{1, 2, 3}, 3}, Figure{"import", []float64{20}, 1}, Cost, 0.2},
	{"dear", Seconds, Figure{"", []float64{5}, 1}, Figure{"import", []float64{20}, 1}, Cost, 0.2},
	{"large", Bytes, Figure{"", []float64{401e6}, 1}, Figure{}, Limit, 400e6},
	{"small", Bytes, Figure{"", []float64{400e6}, 1}, Figure{}, Limit, 400e6},
	{"aside", Seconds, Figure{"", []float64{1e-3}, 1}, Figure{"peer", []float64{1e-2}, 1}, Lead, 0},
}

func TestTable(t *testing.T) {
	want := `| Measurement | dopusk | Against | Its figure | Ratio (range) | Target | Result | Samples |
|---|--:|---|--:|--:|--:|---|--:|
| ahead | 2 µs | A & B | 5 ms | 2,500× (1,500–5,000) | ≥ 2,000× | met | 9,000 / 9 |
| behind | 2 s | peer | 1.5 s | 0.75× | ≥ 1× | **missed** | 1 / 1 |
| share | 5,900/s | idle | 10,000/s | 59% | ≥ 60% | **missed** | 1 / 1 |
| cheap | 2 s | import | 20 s | 0.1× (0.05–0.15) | ≤ 0.2× | met | 3 / 1 |
| dear | 5 s | import | 20 s | 0.25× | ≤ 0.2× | **missed** | 1 / 1 |
| large | 401 MB |  |  |  | ≤ 400 MB | **missed** | 1 |
| small | 400 MB |  |  |  | ≤ 400 MB | met | 1 |
| aside | 1 ms | peer | 10 ms | 10× |  |  | 1 / 1 |
`
	if diff := cmp.Diff(want, Table(rows)); diff != "" {
		t.Error(diff)
	}
}

func TestNoWorseAllowsForNoise(t *testing.T) {
	for _, c := range []struct {
		unit Unit
		ours []float64
		want string
	}{
		{Seconds, []float64{105, 105, 105}, "met"},
		{Seconds, []float64{99, 150, 150}, "met"},
		{Seconds, []float64{101, 115, 115}, "**missed**"},
		{Bytes, []float64{115}, "**missed**"},
		{PerSecond, []float64{95, 95, 95}, "met"},
		{PerSecond, []float64{50, 50, 101}, "met"},
		{PerSecond, []float64{85, 85, 99}, "**missed**"},
	} {
		table := Table([]Row{{"", c.unit, Figure{"", c.ours, 3}, Figure{"before", []float64{100}, 1}, NoWorse, Noise}})
		if !strings.Contains(table, "| no worse | "+c.want+" |") {
			t.Errorf("%v against 100 is not %s:\n%s", c.ours, c.want, table)
		}
	}
}

func TestChartIsLogarithmic(t *testing.T) {
	var chart struct {
		Ours []struct {
			X int `xml:"cx,attr"`
		} `xml:"circle"`
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(Chart(rows)), &chart); err != nil {
		t.Fatal(err)
	}
	// The scale runs from 1 µs to 10 s, and 2 µs and 2 s are six of its seven steps apart.
	if len(chart.Ours) != 2 || chart.Ours[1].X-chart.Ours[0].X != (plotRight-plotLeft)*6/7 {
		t.Errorf("our marks are at %v", chart.Ours)
	}
	if texts := strings.Join(chart.Texts, "\n"); !strings.Contains(texts, "A & B 5 ms") {
		t.Errorf("the peer is not named in\n%s", texts)
	}
}
