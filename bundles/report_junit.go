package bundles

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"

	"dopusk/data/access"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Class   string     `xml:"classname,attr"`
	File    string     `xml:"file,attr,omitempty"`
	Line    int        `xml:"line,attr,omitempty"`
	Failure *junitNote `xml:"failure"`
	Error   *junitNote `xml:"error"`
	Skipped *junitNote `xml:"skipped"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes a case for each test, invariant, error and warning. JUnit has no warnings, so they are
// skipped cases, or failures when the check is strict.
func (r *Report) WriteJUnit(w io.Writer) error {
	suite := junitSuite{Name: "dopusk check"}
	if len(r.Errors) == 0 { // some CI servers take a report with no cases for a broken one
		suite.add("the rules are valid", access.Place{})
	}
	for _, problem := range r.Errors {
		suite.add(problem.Message, problem.Place).Error = &junitNote{problem.Message, placed(problem)}
		suite.Errors++
	}
	for _, test := range r.Tests {
		if c := suite.add(test.Name, test.Place); test.failed() {
			c.Failure = &junitNote{test.Failure, test.problem().String()}
			suite.Failures++
		} else if test.Skipped {
			c.Skipped = &junitNote{Message: cmp.Or(test.Excuse, "to do")}
			suite.Skipped++
		}
	}
	for _, invariant := range r.Invariants {
		if c := suite.add("invariant "+invariant.ID, invariant.Place); invariant.failed() {
			c.Failure = &junitNote{invariant.Failure, invariant.problem().String()}
			suite.Failures++
		}
	}
	for _, warning := range r.Warnings {
		if c, note := suite.add("warning: "+warning.Message, warning.Place), (&junitNote{warning.Message, warning.line()}); r.strict {
			c.Failure = note
			suite.Failures++
		} else {
			c.Skipped = note
			suite.Skipped++
		}
	}
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

// add puts the line in the name, because GitLab shows only one of the cases that share a name.
func (s *junitSuite) add(name string, at access.Place) *junitCase {
	if at.Line > 0 {
		name = fmt.Sprintf("%s (line %d)", name, at.Line)
	}
	s.Tests++
	s.Cases = append(s.Cases, junitCase{Name: name, Class: cmp.Or(at.File, "rules"), File: at.File, Line: at.Line})
	return &s.Cases[len(s.Cases)-1]
}
