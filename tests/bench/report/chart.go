package report

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The chart has no background, so its colours are middle tones that show on white and on black.
const ink, ourColour, peerColour = "#768390", "#2f81f7", "#c96a12"

const chartWidth, plotLeft, plotRight, rowHeight, margin = 860, 130, 620, 54, 12

// Chart draws, as SVG, each time that has a peer and a target, on a logarithmic scale.
func Chart(rows []Row) string {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Comparison != Lead || r.Target == 0 })
	low, high := -6.0, 0.0 // powers of ten
	for _, r := range rows {
		low = min(low, math.Floor(math.Log10(min(r.Ours.Median(), r.Other.Median()))))
		high = max(high, math.Ceil(math.Log10(max(r.Ours.Median(), r.Other.Median()))))
	}
	x := func(power float64) float64 { return plotLeft + (plotRight-plotLeft)*(power-low)/(high-low) }
	bottom := margin + len(rows)*rowHeight

	var svg strings.Builder
	text := func(x float64, y int, colour, anchor, words string) {
		fmt.Fprintf(&svg, `<text x="%.0f" y="%d" fill="%s" text-anchor="%s">%s</text>`+"\n", x, y, colour, anchor, html.EscapeString(words))
	}
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="14">`+"\n", chartWidth, bottom+50)
	svg.WriteString("<title>The time that dopusk takes, beside its peers</title>\n")
	for power := low; power <= high; power++ {
		fmt.Fprintf(&svg, `<path d="M%.0f %dV%d" stroke="%s" opacity="0.2"/>`+"\n", x(power), margin, bottom, ink)
		text(x(power), bottom+18, ink, "middle", Seconds.spell(math.Pow10(int(power))))
	}
	text((plotLeft+plotRight)/2, bottom+40, ink, "middle", "Median time, on a logarithmic scale: further left is faster")
	for i, r := range rows {
		y := margin + i*rowHeight + 34
		ours, other := x(math.Log10(r.Ours.Median())), x(math.Log10(r.Other.Median()))
		text(margin, y-18, ink, "start", r.Name+": "+r.spellRatio(r.ratio(r.Ours.Median(), r.Other.Median())))
		fmt.Fprintf(&svg, `<path d="M%.0f %dH%.0f" stroke="%s" stroke-width="2"/>`+"\n", ours, y, other, ink)
		fmt.Fprintf(&svg, `<rect x="%.0f" y="%d" width="10" height="10" fill="%s"/>`+"\n", other-5, y-5, peerColour)
		fmt.Fprintf(&svg, `<circle cx="%.0f" cy="%d" r="6" fill="%s"/>`+"\n", ours, y, ourColour)
		text(min(ours, other)-10, y+5, ourColour, "end", "dopusk "+Seconds.spell(r.Ours.Median()))
		text(max(ours, other)+10, y+5, peerColour, "start", r.Other.Name+" "+Seconds.spell(r.Other.Median()))
	}
	return svg.String() + "</svg>\n"
}
