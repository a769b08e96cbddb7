package bundles

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"dopusk/data/access"
)

// Messages lists the warnings, errors, failed tests and failed invariants, one a line, in the form that editors follow.
func (r *Report) Messages() string {
	var lines []string
	for _, w := range r.Warnings {
		lines = append(lines, w.line())
	}
	for _, problem := range r.Errors {
		lines = append(lines, placed(problem))
	}
	for _, test := range r.Tests {
		if test.failed() {
			lines = append(lines, test.problem().String())
		}
	}
	for _, invariant := range r.Invariants {
		if invariant.failed() {
			lines = append(lines, invariant.problem().String())
		}
	}
	if r.strict && len(r.Warnings) > 0 {
		lines = append(lines, "--strict allows no warning, and the rules have "+strconv.Itoa(len(r.Warnings)))
	}
	return strings.Join(lines, "\n")
}

func (w Warning) line() string {
	return placed(access.Problem{Place: w.Place, Message: "warning: " + w.Message})
}

func placed(p access.Problem) string {
	if p.File == "" {
		return p.Message
	}
	return p.String()
}

// WriteText sums up a check that has passed. Of one that has failed, [Report.Messages] says all.
func (r *Report) WriteText(w io.Writer) error {
	if !r.OK {
		return nil
	}
	var text strings.Builder
	skipped := 0
	for _, test := range r.Tests {
		if test.Skipped {
			skipped++
		}
	}
	fmt.Fprintf(&text, "ok: %s, %s, %s; %s passed", counted(r.Counts.Users, "user"), counted(r.Counts.Products, "product"),
		counted(r.Counts.Rules, "rule"), counted(len(r.Tests)-skipped, "test"))
	if skipped > 0 {
		fmt.Fprintf(&text, ", %d skipped", skipped)
	}
	if len(r.Invariants) > 0 {
		fmt.Fprintf(&text, "; %s proven", counted(len(r.Invariants), "invariant"))
	}
	if len(r.Warnings) > 0 {
		fmt.Fprintf(&text, "; %s", counted(len(r.Warnings), "warning"))
	}
	fmt.Fprintf(&text, "; revision %s\n", r.Revision)
	if r.Coverage != nil {
		fmt.Fprintf(&text, "Rego tests cover %g%% of site policy\n", r.Coverage.Percent)
		for _, missed := range r.Coverage.NotCovered {
			fmt.Fprintf(&text, "not covered: %s:%s\n", missed.File, spans(missed.Lines))
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func counted(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}

func spans(lines []int) string {
	var spans []string
	for len(lines) > 0 {
		span, n := strconv.Itoa(lines[0]), 1
		for ; n < len(lines) && lines[n] == lines[0]+n; n++ {
			span = fmt.Sprintf("%d-%d", lines[0], lines[n])
		}
		spans, lines = append(spans, span), lines[n:]
	}
	return strings.Join(spans, ",")
}

// WriteJSON writes the whole report as one object.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}
