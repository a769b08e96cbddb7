package bundles_test

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/bundles"
	"dopusk/data/access"
)

func TestFailingTestsNameTheirPlaceAndRule(t *testing.T) {
	dir := folder(t, files{"staff.yaml": staff, "access.yaml": `timezone: America/Anchorage
rules:
  - {id: in-june, who: everyone, what: everything, allow: copy, from: 2020-06-01, until: 2020-06-30}
  - {id: no-drawings, who: everyone, what: {type: СБ}, deny: copy}
`, "tests.yaml": `tests:
  - {user: Petrov, can: view, document: АБВГ.436234.001 СБ, on: 2020-06-01}
  - {user: petrov, cannot: view, document: АБВГ.436234.001 СБ, on: 2020-07-01}
  - {user: petrov, cannot: view, document: абвг.436234.001сб, on: 2020-06-30}
  - {user: petrov, can: copy, document: АБВГ.436234.001 СБ, on: 2020-06-01}
  - {user: petrov, can: card, document: {designation: АБВГ.436234.001, label: secret}, on: 2020-06-01}
  - {user: petrov, can: card, document: АБВГ.436234.001, on: 2020-05-31}
`})
	failed := func(line int, message string) access.Problem {
		at := access.Place{File: filepath.Join(dir, "tests.yaml"), Line: line, Column: 5}
		return access.Problem{Place: at, Message: "test failed: expected that petrov " + message}
	}
	want := access.Problems{
		failed(4, "cannot view АБВГ.436234.001 СБ, but it is granted by in-june"),
		failed(5, "can copy АБВГ.436234.001 СБ, but it is denied by no-drawings"),
		failed(6, "can card АБВГ.436234.001, but it is denied by clearance"),
		failed(7, "can card АБВГ.436234.001, but no grant covers it"),
	}
	_, err := bundles.Load(t.Context(), dir)
	got, _ := errors.AsType[access.Problems](err)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("got the error %v (-want +got):\n%s", err, diff)
	}
}
