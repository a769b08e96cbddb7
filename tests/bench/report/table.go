package report

import (
	"fmt"
	"strconv"
	"strings"
)

// Table gives the rows in Markdown.
func Table(rows []Row) string {
	var text strings.Builder
	text.WriteString("| Measurement | dopusk | Against | Its figure | Ratio (range) | Target | Result | Samples |\n|---|--:|---|--:|--:|--:|---|--:|\n")
	for _, r := range rows {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(r.cells(), " | "))
	}
	return text.String()
}

func (r Row) cells() []string {
	var other, ratio, target, result string
	samples := Count(r.Ours.Samples)
	if r.Other.Rounds != nil {
		other, ratio = r.Unit.spell(r.Other.Median()), r.spellRatio(r.ratio(r.Ours.Median(), r.Other.Median()))
		samples += " / " + Count(r.Other.Samples)
		if low, high := r.spread(); len(r.Ours.Rounds) > 1 {
			ratio += fmt.Sprintf(" (%s–%s)", strings.TrimRight(r.spellRatio(low), "×%"), strings.TrimRight(r.spellRatio(high), "×%"))
		}
	}
	if r.Target != 0 {
		switch r.Comparison {
		case Lead, Share:
			target = "≥ " + r.spellRatio(r.Target)
		case Cost:
			target = "≤ " + r.spellRatio(r.Target)
		case NoWorse:
			target = "no worse"
		case Limit:
			target = "≤ " + r.Unit.spell(r.Target)
		}
		if result = "**missed**"; r.met() {
			result = "met"
		}
	}
	return []string{r.Name, r.Unit.spell(r.Ours.Median()), r.Other.Name, other, ratio, target, result, samples}
}

func (r Row) spellRatio(ratio float64) string {
	if r.Comparison == Share {
		return number(100*ratio) + "%"
	}
	return number(ratio) + "×"
}

func (u Unit) spell(value float64) string {
	switch {
	case u == PerSecond:
		return number(value) + "/s"
	case u == Bytes:
		return number(value/1e6) + " MB"
	case value >= 1:
		return number(value) + " s"
	case value >= 1e-3:
		return number(value*1e3) + " ms"
	}
	return number(value*1e6) + " µs"
}

// number keeps three significant digits.
func number(value float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", value), 64) // it was just printed
	if rounded < 1000 {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return Count(int(rounded))
}

// Count parts the thousands with commas.
func Count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}
