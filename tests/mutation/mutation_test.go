// Package mutation breaks the policy on purpose, one condition at a time, and checks that some test notices.
// The mutants come from the syntax tree, so a new condition gets its own.
//
// A plain run tries a sample, and `make soak` tries all. To try some:
//
//	DOPUSK_SOAK=1 go test ./tests/mutation -mutants 'site.rego fault_of:'
package mutation

import (
	"cmp"
	"flag"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"dopusk/tests/internal/soak"
)

var only = flag.String("mutants", "", "try all the mutants with this in their name, and no others")

type verdict int

const (
	survived verdict = iota
	caught
	uncompilable
)

// names holds a name for each mutant. None has a line number, so an edit elsewhere leaves it as it is.
type names []string

// add returns the number of a new mutant.
func (n *names) add(file, within, code, change string) int {
	first := strings.Join(strings.Fields(fmt.Sprintf("%s %s: `%s` %s", file, within, code, change)), " ")
	name := first
	for i := 2; slices.Contains(*n, name); i++ {
		name = fmt.Sprintf("%s (%d)", first, i)
	}
	*n = append(*n, name)
	return len(*n) - 1
}

// chosen gives the numbers of the mutants to try. A sample goes by a hash of the name, and so outlasts most edits.
// It leaves out the equivalent ones, each of which takes the whole suite.
func (n names) chosen(sample int, equivalent []string) (numbers []int) {
	for i, name := range n {
		if strings.Contains(name, *only) && soak.Pick(!slices.Contains(equivalent, name), true) {
			numbers = append(numbers, i)
		}
	}
	if *only != "" {
		return numbers
	}
	hash := func(i int) uint32 { return crc32.ChecksumIEEE([]byte(n[i])) }
	slices.SortFunc(numbers, func(a, b int) int { return cmp.Compare(hash(a), hash(b)) })
	return numbers[:min(len(numbers), soak.Pick(sample, len(numbers)))]
}

// judge fails the test for each survivor that the list does not excuse, and for each excuse that is not needed.
func judge(t *testing.T, all names, sample int, list string, try func(t *testing.T, mutant int) verdict) {
	equivalent := readEquivalents(t, list)
	for _, name := range equivalent {
		if soak.Pick(false, true) && !slices.Contains(all, name) { // a plain run may not have made them all
			t.Errorf("%s names no mutant: %s", list, name)
		}
	}
	chosen := all.chosen(sample, equivalent)
	var counts [uncompilable + 1]atomic.Int32
	for _, mutant := range chosen {
		t.Run(fmt.Sprint(mutant), func(t *testing.T) {
			t.Parallel()
			got, excused := try(t, mutant), slices.Contains(equivalent, all[mutant])
			counts[got].Add(1)
			if got == survived && !excused {
				t.Errorf("no test catches this. Write one, or else say in %s why it changes no answer:\n%s", list, all[mutant])
			} else if got != survived && excused {
				t.Errorf("this does not survive, so take it out of %s:\n%s", list, all[mutant])
			}
		})
	}
	t.Cleanup(func() {
		t.Logf("tried %d of %d mutants: %d caught, %d survived, %d did not compile",
			len(chosen), len(all), counts[caught].Load(), counts[survived].Load(), counts[uncompilable].Load())
		if *only == "" && counts[caught].Load() == 0 {
			t.Error("no mutant was caught, so nothing is proved")
		}
	})
}

// readEquivalents reads paragraphs: a reason, on lines that start with #, and then the names that it excuses.
func readEquivalents(t *testing.T, list string) (equivalent []string) {
	text, err := os.ReadFile(list)
	must(t, err)
	explained := false
	for line := range strings.Lines(string(text)) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
			explained = line != ""
		case !explained:
			t.Errorf("%s gives no reason for: %s", list, line)
		default:
			equivalent = append(equivalent, line)
		}
	}
	return equivalent
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
